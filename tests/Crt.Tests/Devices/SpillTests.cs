using System.Text.RegularExpressions;

namespace Crt.Tests.Devices;

/// <summary>Assembling is slow, so each card has a class of its own, and the two run side by side.</summary>
public abstract partial class SpillTests(bool current)
{
    [SkippableTheory, MemberData(nameof(CompilerTests.Kernels), MemberType = typeof(CompilerTests))]
    public void NVIDIA_s_assembler_takes_every_kernel_without_a_spill(string kernel)
    {
        Needs.Time();
        var ptxas = Needs.Program("ptxas");
        using var scratch = new Scratch();
        var source = scratch.Write("kernel.ptx", GeneratedCode.Ptx(kernel, current).PTXAssembly);
        var card = current ? "sm_90" : "sm_50";
        var assembled = Shell.Run(ptxas, ["--verbose", "--gpu-name", card, source, "-o", scratch.At("kernel.cubin")]);
        var report = assembled.Text() + assembled.Error;

        Assert.Contains($"Compiling entry function '{GeneratedCode.EntryOf(kernel)}'", report, StringComparison.Ordinal);
        Assert.Equal(["0"], Spill().Matches(report).Select(spill => spill.Groups[1].Value).Distinct());
    }

    [GeneratedRegex(@"(\d+) bytes spill")]
    private static partial Regex Spill();
}

public sealed class OldestCardSpillTests() : SpillTests(current: false);

public sealed class CurrentCardSpillTests() : SpillTests(current: true);
