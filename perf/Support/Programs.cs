using System.ComponentModel;
using System.Diagnostics;

namespace Crt.Perf;

/// <summary>The other programs that a comparison runs.</summary>
internal static class Programs
{
    private static readonly Lazy<bool> R = new(() => Works("Rscript", "-e", "library(lme4); library(nlme)"));

    public static bool HasR => Bench.Has(R.Value, "R with lme4 and nlme");

    public static bool HasRPackage(string name) =>
        Bench.Has(Works("Rscript", "-e", $"library({name})"), $"the R package {name}");

    public static bool HasGcc => Bench.Has(Works("gcc", "--version"), "gcc");

    public static bool HasFile(string path) => Bench.Has(File.Exists(path), path);

    public static string Crt(params string[] arguments) =>
        Run("dotnet", [Path.Combine(AppContext.BaseDirectory, "crt.dll"), .. arguments]);

    /// <summary>The program's standard output. Its failure is an exception.</summary>
    public static string Run(string program, string[] arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed: {output}{errors.Result}");
    }

    public static double[] Numbers(string line) =>
        Array.ConvertAll(line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries), double.Parse);

    private static bool Works(string program, params string[] arguments)
    {
        try
        {
            Run(program, arguments);
            return true;
        }
        catch (Exception failure) when (failure is Win32Exception or InvalidOperationException)
        {
            return false;
        }
    }
}
