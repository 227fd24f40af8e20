using System.Net;
using System.Text.RegularExpressions;
using static Crt.Tests.Shipping.UnpackedArchives;

namespace Crt.Tests.Shipping;

/// <summary>
/// What differs on Windows, tried under Wine. <c>script</c> supplies the terminal from which Wine makes a console.
/// </summary>
[Collection(nameof(FreshClone))]
public class WindowsTests(UnpackedArchives archives) : IClassFixture<UnpackedArchives>
{
    private const string Analyze = "analyze examples/simulated-trial.csv --cluster school --treatment arm --outcome score";

    [SkippableFact]
    public void A_console_shows_letters_outside_its_code_page()
    {
        string Shown(string arguments) =>
            archives.WithWine("script", "-qec", $"stty cols 120 rows 50; wine crt.exe {arguments}", "/dev/null").Output;
        Assert.Contains("sigma²", Shown(Analyze), StringComparison.Ordinal);
        Assert.Contains("größe-Ω.csv", Shown("describe größe-Ω.csv"), StringComparison.Ordinal);
    }

    [SkippableFact]
    public void Pipes_get_the_same_UTF8_as_on_Linux()
    {
        var piped = archives.Crt(Windows, Analyze.Split(' ')).Text();
        Assert.Equal(Shell.Crt(Analyze.Split(' ')).Text(), piped);
        archives.Crt(Windows, "describe", "größe-Ω.csv").Refused("There is no file 'größe-Ω.csv'");
    }

    [SkippableFact]
    public void Paths_may_have_a_drive_backslashes_and_any_case()
    {
        var folder = Directory.CreateDirectory(At("my run")).FullName;
        Array.ForEach(["1.shard", "2.shard"], name =>
            File.Copy(Repository.Fixture($"format-1/{name}"), Path.Combine(folder, name)));
        Assert.Equal(
            Shell.Crt("merge", Path.Combine(folder, "*.shard")).Text(),
            archives.Crt(Windows, "merge", "Z:" + folder.Replace('/', '\\') + @"\*.SHARD").Text());
    }

    [SkippableTheory]
    [InlineData("NUL", "a device"), InlineData("what?.csv", "no such name"), InlineData("10:30.csv", "no such name")]
    [InlineData(@"Q:\results.csv", "folder does not exist")]
    public void An_output_that_Windows_cannot_have_is_refused(string path, string words) =>
        archives.Crt(Windows, "simulate", "study1-1", "--save-replicates", path).Refused(words);

    [SkippableFact]
    public void An_output_replaces_a_file_unless_another_program_has_it_open()
    {
        const string Save = "crt.exe simulate study1-1 --replicates 5 --save-replicates saved.csv";
        File.WriteAllText(At("saved.csv"), "old");
        archives.WithWine("wine", "cmd", "/c", $"{Save} < saved.csv").Refused("open in another program");
        Assert.Equal("old", File.ReadAllText(At("saved.csv")));
        archives.WithWine("wine", "cmd", "/c", Save).Text();
        Assert.StartsWith("replicate,", File.ReadAllText(At("saved.csv")), StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_command_in_a_report_makes_the_same_report_from_cmd()
    {
        string[] arguments =
            [.. Analyze.Split(' '), "--covariates", "baseline,region", "--where", "baseline>30", "--report", "Q & A's.html"];
        archives.Crt(Windows, arguments).Text();
        var page = File.ReadAllText(At("Q & A's.html"));
        File.Delete(At("Q & A's.html"));

        var command = WebUtility.HtmlDecode(Regex.Replace(Regex.Match(page, "crt analyze .*").Value, "<.*?>", ""));
        File.WriteAllText(At("again.bat"), command + "\r\n");
        archives.WithWine("wine", "cmd", "/c", "again.bat").Text();
        Assert.Equal(page, File.ReadAllText(At("Q & A's.html")));
    }

    [SkippableFact]
    public void Ctrl_C_exits_with_130_and_leaves_no_file()
    {
        // The keyboard types Ctrl-C once the unfinished file appears.
        const string Session = """
            { timeout 120 sh -c 'until [ -n "$(ls -A stopped)" ]; do sleep 0.2; done'; printf '\003'; } |
                script -qec 'stty cols 120 rows 50; exec wine crt.exe simulate study1-1 --replicates 1e7 --save-replicates stopped/r.csv' /dev/null
            """;
        var folder = Directory.CreateDirectory(At("stopped"));
        var finished = archives.WithWine("sh", "-c", Session);
        Assert.Contains("Interrupted.", finished.Output, StringComparison.Ordinal);
        Assert.Equal(130, finished.ExitCode);
        Assert.Empty(folder.GetFiles());
    }

    private string At(string name) => Path.Combine(archives.Folder(Windows), name);
}
