namespace Crt.Tests.Support;

/// <summary>
/// What a test needs beyond the .NET SDK. Without it a <c>[SkippableFact]</c> skips with the reason, or fails when
/// CRT_NO_SKIPS is set, as it is in CI.
/// </summary>
internal static class Needs
{
    /// <summary>For a check of packaging or of another platform, which takes too long for every run of the tests.</summary>
    public static void Time() => Skip.If(
        Environment.GetEnvironmentVariable("CRT_SLOW_CHECKS") is null,
        "It is slow, so it runs under .ci/run, or where CRT_SLOW_CHECKS is set.");

    public static string Shared(string relative)
    {
        var path = Repository.At(Path.Combine("../shared", relative));
        var excused = Environment.GetEnvironmentVariable("CRT_WITHOUT_SHARED") is "1";
        Skip.If(!Path.Exists(path) && excused, $"needs ../shared/{relative}");
        That(Path.Exists(path), $"needs ../shared/{relative}");
        return path;
    }

    /// <summary>
    /// A program's path. One that CRT_UNAVAILABLE lists, since CI could not get its package, may skip even there.
    /// </summary>
    public static string Program(string name)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(directory => Path.Combine(directory, name)).FirstOrDefault(File.Exists);
        var unavailable = (Environment.GetEnvironmentVariable("CRT_UNAVAILABLE") ?? "").Split(' ');
        Skip.If(path is null && unavailable.Contains(name), $"needs {name}, whose package could not be had");
        That(path is not null, $"needs {name} on the PATH");
        return path!;
    }

    /// <summary>The path of Rscript, with these packages installed.</summary>
    public static string R(params string[] packages)
    {
        var rscript = Program("Rscript");
        foreach (var package in packages)
        {
            var probe = Shell.Run(rscript, ["-e", $"quit(status = !nzchar(system.file(package = '{package}')))"]);
            That(probe.ExitCode == 0, $"needs the R package {package}");
        }

        return rscript;
    }

    public static void That(bool available, string reason)
    {
        Assert.True(available || string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CRT_NO_SKIPS")), reason);
        Skip.IfNot(available, reason);
    }
}
