namespace Crt.Tests.Devices;

/// <summary>Gives the generated code to the compilers that real drivers are built on.</summary>
public class CompilerTests
{
    public static TheoryData<string> Kernels => [.. GeneratedCode.Kernels];

    public static IEnumerable<object[]> Targets =>
        GeneratedCode.Kernels.SelectMany(kernel => new[] { false, true }.Select(current => new object[] { kernel, current }));

    [Theory, MemberData(nameof(Targets))]
    public void Every_kernel_compiles_to_PTX_in_rounded_double_precision_with_no_extern(string kernel, bool current)
    {
        var ptx = GeneratedCode.Ptx(kernel, current).PTXAssembly;

        // For any card after Ampere, ILGPU writes sm_80, which the driver compiles forward.
        Assert.Contains(current ? ".target sm_80" : ".target sm_50", ptx, StringComparison.Ordinal);
        Assert.Contains("mul.rn.f64", ptx, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"\.extern|\.f32|\.f16|\.approx", ptx);
        Assert.DoesNotMatch(@"\b(add|sub|mul)\.f64|\b(fma|mad)\.\S*f64", ptx);

        // The integer 1 where the double is meant.
        Assert.DoesNotContain("0d0000000000000001", ptx, StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Kernels))]
    public void Only_the_generalized_kernels_hold_that_family_s_stages(string kernel) => Assert.Equal(
        kernel.EndsWith("Generalized", StringComparison.Ordinal),
        PtxAsC.Functions(GeneratedCode.Ptx(kernel, current: true).PTXAssembly)
            .Any(function => function.StartsWith("FromCells_", StringComparison.Ordinal)));

    [SkippableFact]
    public void NVIDIA_s_assembler_finds_nothing_to_fuse()
    {
        Needs.Time();
        var ptxas = Needs.Program("ptxas");
        using var scratch = new Scratch();
        var source = scratch.Write("kernel.ptx", GeneratedCode.Ptx("SimulateLinear", current: true).PTXAssembly);
        byte[] Assembled(string fusing)
        {
            Shell.Run(ptxas, ["--fmad", fusing, "--gpu-name", "sm_90", source, "-o", scratch.At("kernel.cubin")]).Text();
            return File.ReadAllBytes(scratch.At("kernel.cubin"));
        }

        Assert.Equal(Assembled("false"), Assembled("true"));
    }

    [SkippableTheory, MemberData(nameof(Kernels))]
    public void Clang_compiles_every_kernel_for_an_AMD_GPU(string kernel)
    {
        Needs.Time();
        var clang = Needs.Program("clang-22");
        using var scratch = new Scratch();
        var source = scratch.Write("kernel.cl", GeneratedCode.OpenCl(kernel));
        string[] target = ["-cl-std=CL2.0", "--target=amdgcn-amd-amdhsa", "-mcpu=gfx90a", "-nogpulib"];
        var assembly = Shell.Run(clang, ["-Werror", .. target, "-O0", "-S", source, "-o", "-"]).Text();

        Assert.Contains($".amdhsa_kernel {GeneratedCode.EntryOf(kernel)}", assembly, StringComparison.Ordinal);
        Assert.Contains("v_mul_f64", assembly, StringComparison.Ordinal);
        Assert.DoesNotContain("E-324", GeneratedCode.OpenCl(kernel), StringComparison.Ordinal);
        Assert.StartsWith("#pragma OPENCL FP_CONTRACT OFF", GeneratedCode.OpenCl(kernel), StringComparison.Ordinal);
    }
}
