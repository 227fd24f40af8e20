namespace Crt.Tests.Shipping;

/// <summary>
/// The working tree as a user gets it: cloned from a git URL into a folder outside the checkout. What is built from it
/// is built once, when a test first asks.
/// </summary>
public sealed class FreshClone : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Lazy<string> root, feed, tools, native;

    public FreshClone()
    {
        root = new(Clone);
        feed = new(() => Built("feed", ["pack", "--output"]));
        tools = new(() => Built("tools", ["tool", "install", "Crt.Cli", "--source", Feed, "--tool-path"]));
        native = new(() => Built("native", ["publish", "kernels/Crt.Kernels.Native", "--output"]));
    }

    /// <summary>
    /// No MSBuild node may outlive its command, since it would hold the command's output open. The analyzers are left
    /// to the checkout's own build, and the compilers run too briefly to gain from profile-guided JIT.
    /// </summary>
    public static Dictionary<string, string> Quiet =>
        new()
        {
            ["MSBUILDDISABLENODEREUSE"] = "1",
            ["RunAnalyzers"] = "false",
            ["DOTNET_TieredPGO"] = "0",
            ["DOTNET_NOLOGO"] = "1",
        };

    public string Root => Ready(root);

    /// <summary>A folder of the packages.</summary>
    public string Feed => Ready(feed);

    /// <summary>A folder with the installed <c>crt</c>.</summary>
    public string Tools => Ready(tools);

    /// <summary>A folder with the C library and its header.</summary>
    public string Native
    {
        get
        {
            Needs.That(OperatingSystem.IsLinux(), "needs Linux, for the C library's examples");
            Needs.Program("gcc");
            return Ready(native);
        }
    }

    /// <summary>An environment in which <c>crt</c> is the installed tool.</summary>
    public Dictionary<string, string> WithTool =>
        new(Quiet) { ["PATH"] = Tools + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH") };

    /// <summary>The path of a platform's self-contained archive. All are in one folder, with their checksums.</summary>
    public string Archive(string platform)
    {
        Needs.That(OperatingSystem.IsLinux(), "needs Linux, to build the archives");
        Needs.Program("zip");
        var folder = Directory.CreateDirectory(scratch.At("archives")).FullName;
        string[] Made() => Directory.GetFiles(folder, $"crt-*-{platform}.*");
        if (Made().Length == 0)
        {
            Shell.Run(Path.Combine(Root, "cli/make-archives.sh"), ["archives", platform], scratch.Folder, Quiet).Text();
        }

        return Made().Single();
    }

    public void Dispose() => scratch.Dispose();

    private static string Ready(Lazy<string> folder)
    {
        Needs.Time();
        Needs.Program("git");
        Needs.That(Path.Exists(Repository.At(".git")), "needs a git checkout");
        return folder.Value;
    }

    private string Built(string name, string[] command)
    {
        Shell.Run("dotnet", [.. command, scratch.At(name)], Root, Quiet).Text();
        return scratch.At(name);
    }

    /// <summary>Uncommitted changes count, so the clone is of a commit made of them elsewhere.</summary>
    private string Clone()
    {
        string[] elsewhere =
        [
            "--git-dir", scratch.At("origin.git"), "--work-tree", Repository.Root,
            "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false",
        ];
        Shell.Run("git", ["init", "--bare", scratch.At("origin.git")]).Text();
        Shell.Run("git", [.. elsewhere, "add", "--all"]).Text();
        Shell.Run("git", [.. elsewhere, "commit", "--message", "Snapshot"]).Text();
        Shell.Run("git", ["clone", new Uri(scratch.At("origin.git")).AbsoluteUri, scratch.At("clone")]).Text();
        return scratch.At("clone");
    }
}

[CollectionDefinition(nameof(FreshClone))]
public sealed class SharedClone : ICollectionFixture<FreshClone>;
