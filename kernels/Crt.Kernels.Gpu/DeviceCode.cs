using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;

namespace Crt.Kernels.Gpu;

/// <summary>
/// Amends the code that ILGPU generates, before a driver sees it. ILGPU 1.5.3 has no option for any of this.
/// </summary>
internal static partial class DeviceCode
{
    public static CompiledKernel Amended(CompiledKernel kernel) => kernel switch
    {
        PTXCompiledKernel ptx => NewPtx(
            ptx.Context, EntryPointOf(ptx), ptx.Info, WithExplicitRounding(WithTrueAsOne(ptx.PTXAssembly))),
        CLCompiledKernel cl => new CLCompiledKernel(
            cl.Context,
            (SeparateViewEntryPoint)EntryPointOf(cl),
            cl.Info,
            WithoutContraction(WithoutWarnings(WithPointerCasts(WithTrueAsOne(cl.Source)))),
            cl.CVersion),
        _ => kernel,
    };

    /// <summary>NVIDIA's assembler may fuse a product with a sum unless each states its rounding.</summary>
    private static string WithExplicitRounding(string ptx) => Fusable().Replace(ptx, "$1.rn.f64");

    /// <summary>
    /// C# compiles <c>flag ? 1 : 0</c> to the flag itself. Where that becomes a double, ILGPU gives it the bits of the
    /// integer 1, which stand for 5e-324.
    /// </summary>
    private static string WithTrueAsOne(string code) => FlagAsDouble().Replace(code, choice => choice.Value
        .Replace("0d0000000000000001", "0d3FF0000000000000", StringComparison.Ordinal)
        .Replace("4.9406564584124654E-324", "1.0", StringComparison.Ordinal));

    private static string WithoutContraction(string source) => "#pragma OPENCL FP_CONTRACT OFF\n" + source;

    /// <summary>
    /// ILGPU writes the integer -1 as 4294967295, which wraps back to it. A driver would say so on the user's terminal.
    /// </summary>
    private static string WithoutWarnings(string source) =>
        "#pragma clang diagnostic ignored \"-Wconstant-conversion\"\n" + source;

    /// <summary>
    /// ILGPU flattens nested structs, and takes an inner one's address as that of its first field, with no cast. Newer
    /// compilers refuse that, and any may assume that the two types never overlap unless told that they may.
    /// </summary>
    private static string WithPointerCasts(string source)
    {
        Dictionary<string, string> types = [];
        string cast = PointerOrFieldAddress().Replace(source, line =>
        {
            string variable = line.Groups["variable"].Value;
            if (line.Groups["type"].Success)
            {
                types[variable] = line.Groups["type"].Value;
                return line.Value;
            }

            return $"{line.Value}({types[variable]}) ";
        });
        return StructDefinition().Replace(cast, "struct __attribute__((may_alias)) $1");
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    private static extern PTXCompiledKernel NewPtx(
        Context context,
        EntryPoint entry,
        CompiledKernel.KernelInfo? info,
        string ptx);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_EntryPoint")]
    private static extern EntryPoint EntryPointOf(CompiledKernel kernel);

    [GeneratedRegex(@"\b(add|sub|mul)\.f64\b")]
    private static partial Regex Fusable();

    /// <summary>A choice between 0 and 5e-324, in PTX or in OpenCL C.</summary>
    [GeneratedRegex(@"\bselp\.b64\s+%fd\d+,(\s*0d0{15}[01],){2}|\?( +(0|4\.9406564584124654E-324) *[:;]){2}")]
    private static partial Regex FlagAsDouble();

    /// <summary>"type_7 var3;", or the start of "var3 = &amp;var0->field_2;".</summary>
    [GeneratedRegex(@"\t(?<type>type_\d+) (?<variable>var\d+);|\t(?<variable>var\d+) = +(?=& +var\d+->)")]
    private static partial Regex PointerOrFieldAddress();

    [GeneratedRegex(@"struct (type_\d+)(?=\s*\{)")]
    private static partial Regex StructDefinition();
}
