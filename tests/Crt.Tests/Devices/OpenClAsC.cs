using System.Text.RegularExpressions;

namespace Crt.Tests.Devices;

/// <summary>
/// Wraps generated OpenCL C, unchanged, so that gcc builds it with the entry that <see cref="CompiledLauncher"/> calls.
/// </summary>
internal static partial class OpenClAsC
{
    private const string Header = """
        #include <math.h>
        #include <stdbool.h>
        #include <string.h>
        #define kernel
        #define global
        #define private
        #define __generic
        typedef unsigned int uint;
        typedef unsigned long ulong;
        static int current_thread;
        #define get_global_id(dimension) current_thread
        static inline long as_long(double x) { long bits; memcpy(&bits, &x, 8); return bits; }
        static inline double as_double(long bits) { double x; memcpy(&x, &bits, 8); return x; }

        """;

    /// <summary>A view is passed as a pointer, and again as an offset and a length; the plan is the only other struct.</summary>
    public static string Of(string kernel)
    {
        var source = GeneratedCode.OpenCl(kernel);
        var structs = StructType().Matches(Signature().Match(source).Value).Select(match => match.Value).ToArray();
        string View(int place, string name) => $"({structs[place]}){{0, {name}_length}}";
        var (work, plan) = (View(0, "work"), $"*({structs[^1]} *)plan");
        var arguments = kernel.StartsWith("Simulate", StringComparison.Ordinal)
            ? $"work, code, constants, threads, {work}, threads, {View(1, "code")}, {View(2, "constants")}, {plan}, first"
            : kernel == "Tally"
            ? $"work, constants, (threads + 63) / 64, {work}, threads, {View(1, "constants")}, {plan}"
            : $"work, threads, {work}, threads, {plan}";
        return $$"""
            {{Header}}{{source}}
            {{CompiledLauncher.Entry}} {
                for (current_thread = 0; current_thread < threads; current_thread++)
                    {{GeneratedCode.EntryOf(kernel)}}({{arguments}});
                return sizeof({{structs[^1]}}) != plan_size;
            }
            """;
    }

    [GeneratedRegex(@"kernel void [^)]*\)")]
    private static partial Regex Signature();

    [GeneratedRegex(@"struct \w+")]
    private static partial Regex StructType();
}
