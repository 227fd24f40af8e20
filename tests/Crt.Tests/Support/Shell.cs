using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Crt.Tests.Support;

internal sealed record Finished(int ExitCode, string Output, string Error)
{
    /// <summary>Standard output, after asserting success.</summary>
    public string Text()
    {
        Assert.True(ExitCode == 0, $"exit code {ExitCode}\n{Output}\n{Error}");
        return Output;
    }

    public JsonNode Json() => JsonNode.Parse(Text())!;

    /// <summary>Asserts exit code 2 and a message, with no stack trace, that holds each of the words.</summary>
    public void Refused(params string[] words)
    {
        Assert.True(ExitCode == 2, $"exit code {ExitCode}\n{Output}\n{Error}");
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
        Assert.All(words, word => Assert.Contains(word, Error, StringComparison.Ordinal));
    }
}

/// <summary>Runs programs, the built <c>crt</c> among them.</summary>
internal static class Shell
{
    public static string CrtDll { get; } = Path.Combine(AppContext.BaseDirectory, "crt.dll");

    public static Finished Crt(params string[] arguments) => Run("dotnet", [CrtDll, .. arguments]);

    public static Finished Run(string program, IEnumerable<string> arguments, string? directory = null,
        IReadOnlyDictionary<string, string>? environment = null, byte[]? input = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = directory ?? Repository.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        using var process = Process.Start(start)!;
        var output = ReadOnOwnThread(process.StandardOutput);
        var error = ReadOnOwnThread(process.StandardError);
        process.StandardInput.BaseStream.Write(input ?? []);
        process.StandardInput.Close();
        if (!process.WaitForExit(TimeSpan.FromMinutes(25)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} did not finish");
        }

        return new Finished(process.ExitCode, output.Result, error.Result);
    }

    // Tests block the pool's threads, so reads queued there would wait for the pool to grow.
    private static Task<string> ReadOnOwnThread(StreamReader reader) =>
        Task.Factory.StartNew(reader.ReadToEnd, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
