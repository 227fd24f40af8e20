using System.Diagnostics;
using Crt.IO;

namespace Crt.Tests.Files;

public class PathTests
{
    [Fact]
    public void A_pattern_gives_the_files_that_match_in_order_and_a_plain_path_is_left_alone()
    {
        using var scratch = new Scratch();
        Array.ForEach(["2.shard", "10.shard", "1.shard", "1.shard.old", "1.log"], name => scratch.Write(name, ""));
        Directory.CreateDirectory(scratch.At("3.shard"));
        Assert.Equal(["1.shard", "10.shard", "2.shard"], Wildcards.Expand(scratch.At("*.shard")).Select(Path.GetFileName));
        Assert.Equal([scratch.At("1.shard"), scratch.At("2.shard")], Wildcards.Expand(scratch.At("?.shard")));
        Assert.Equal(["absent.shard"], Wildcards.Expand("absent.shard"));
        Assert.All(["*.csv", "absent/*.shard"], pattern => Assert.StartsWith(
            "No file matches",
            Assert.Throws<ProblemException>(() => Wildcards.Expand(scratch.At(pattern))).Message,
            StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(@"C:\data\trial.csv", @"C:\data\trial.csv"), InlineData("", "\"\""), InlineData("age>60", "\"age>60\"")]
    [InlineData("O'Brien's", "\"O'Brien's\""), InlineData(@"C:\my data\", @"""C:\my data\\""")]
    [InlineData("a \"b\"", "\"a \"\"b\"\"\""), InlineData(@"a\""b", @"""a\\""""b""")]
    public void A_word_for_Windows_is_in_double_quotes_if_it_needs_any(string word, string quoted) =>
        Assert.Equal(quoted, SafeText.WindowsWord(word));

    /// <summary>The runtime keeps its compiled code in a file, unless told not to, and would not start under this limit.</summary>
    [SkippableTheory]
    [InlineData("simulate study1-1 --replicates 2000 --save-replicates r.csv", "'r.csv'", "ulimit -f")]
    [InlineData("generate study1-1 --clusters 2000 > r.csv", "the output", "ulimit -f")]
    [InlineData("generate study1-1 > /dev/full", "the output", "is full")]
    public void A_size_limit_or_a_full_disk_is_named_and_leaves_no_unfinished_file(string command, string what, string why)
    {
        Needs.That(OperatingSystem.IsLinux(), "needs ulimit and /dev/full");
        using var scratch = new Scratch();
        scratch.Write("r.csv", "former");
        var environment = new Dictionary<string, string> { ["DOTNET_EnableWriteXorExecute"] = "0" };
        var run = Shell.Run("sh", ["-c", $"ulimit -f 20; exec dotnet \"$0\" {command}", Shell.CrtDll], scratch.Folder, environment);
        Assert.InRange(run.ExitCode, 1, 2);
        run.Error.Split('\n').Mentions("Cannot write", what, why);
        Assert.Equal([scratch.At("r.csv")], Directory.GetFiles(scratch.Folder));
        Assert.Equal(!command.Contains("> r.csv", StringComparison.Ordinal), File.ReadAllText(scratch.At("r.csv")) == "former");
    }

    [SkippableFact]
    public void A_hang_up_leaves_no_unfinished_file()
    {
        Needs.That(OperatingSystem.IsLinux(), "needs GNU env");
        using var scratch = new Scratch();
        string[] endless =
            ["simulate", "study1-1", "--replicates", "1e9", "--threads", "1", "--save-replicates", scratch.At("r.csv")];
        using var process = Process.Start("env", ["--default-signal=HUP", "dotnet", Shell.CrtDll, .. endless]);
        try
        {
            Assert.True(SpinWait.SpinUntil(() => Directory.GetFiles(scratch.Folder).Length > 0, TimeSpan.FromMinutes(1)));
            Shell.Run("sh", ["-c", $"kill -HUP {process.Id}"]).Text();
            Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)));
            Assert.Empty(Directory.GetFiles(scratch.Folder));
        }
        finally
        {
            process.Kill();
        }
    }
}
