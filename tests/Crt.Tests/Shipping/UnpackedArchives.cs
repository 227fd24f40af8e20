using System.IO.Compression;

namespace Crt.Tests.Shipping;

/// <summary>
/// The self-contained archives, unpacked as a user would, and the means to run them on x64 Linux: Wine for Windows and
/// QEMU for Arm64. The folder's name has a space and letters outside any one code page.
/// </summary>
public sealed class UnpackedArchives(FreshClone clone) : IDisposable
{
    public const string Linux = "linux-x64", Arm = "linux-arm64", Windows = "win-x64", Mac = "osx-arm64";

    private const string ArmLibraries = "/usr/aarch64-linux-gnu", ArmOpenSsl = "/usr/local/lib/aarch64-linux-gnu";

    private readonly Scratch scratch = new();

    private string WinePrefix => scratch.At("wine");

    private Dictionary<string, string> Variables => new()
    {
        ["WINEPREFIX"] = WinePrefix,
        ["WINEDEBUG"] = "-all",
        ["WINEDLLOVERRIDES"] = "winemenubuilder.exe=d",
        ["DISPLAY"] = "",
        ["LC_ALL"] = "C.UTF-8",
        ["TERM"] = "xterm",
    };

    /// <summary>
    /// For a command that takes a checksum. As with a program, CRT_UNAVAILABLE may say that CI could not get it.
    /// </summary>
    public static void NeedOpenSsl(string platform)
    {
        Needs.Time();
        var present = platform != Arm || File.Exists($"{ArmOpenSsl}/libssl.so.3");
        var unavailable = (Environment.GetEnvironmentVariable("CRT_UNAVAILABLE") ?? "").Split(' ');
        Skip.If(!present && unavailable.Contains("libssl3:arm64"), "needs OpenSSL for Arm64, whose package could not be had");
        Needs.That(present, "needs OpenSSL for Arm64, from tests/arm64/fetch-libssl.sh");
    }

    /// <summary>The folder that the archive holds.</summary>
    public string Folder(string platform)
    {
        Needs.Time();
        var parent = Directory.CreateDirectory(scratch.At("Größe 学校")).FullName;
        var folder = Path.Combine(parent, $"crt-{Cli.Program.Version}-{platform}");
        if (Directory.Exists(folder))
        {
            return folder;
        }

        if (platform == Windows)
        {
            ZipFile.ExtractToDirectory(clone.Archive(platform), parent);
        }
        else
        {
            Shell.Run("tar", ["-xzf", clone.Archive(platform)], parent).Text();
        }

        return folder;
    }

    public void Dispose()
    {
        if (Directory.Exists(WinePrefix))
        {
            // Each prefix has a server of its own, so this ends no one else's programs.
            Shell.Run("sh", ["-c", "wineserver --kill; wineserver --wait"], environment: Variables);
        }

        scratch.Dispose();
    }

    /// <summary>Runs the platform's <c>crt</c> in its folder.</summary>
    internal Finished Crt(string platform, params string[] arguments)
    {
        var folder = Folder(platform);
        Needs.That(System.Runtime.Intrinsics.X86.X86Base.X64.IsSupported, "needs an x64 processor");
        if (platform == Arm)
        {
            Needs.That(File.Exists($"{ArmLibraries}/lib/libstdc++.so.6"), "needs Debian's libstdc++6-arm64-cross");
            string[] libraries = ["-L", ArmLibraries, "-E", $"LD_LIBRARY_PATH={ArmOpenSsl}"];
            return Shell.Run(Needs.Program("qemu-aarch64"), [.. libraries, "./crt", .. arguments], folder);
        }

        return platform == Windows
            ? WithWine("wine", ["crt.exe", .. arguments])
            : Shell.Run(Path.Combine(folder, "crt"), arguments, folder);
    }

    /// <summary>Runs a program in the Windows folder, with Wine ready for it.</summary>
    internal Finished WithWine(string program, params string[] arguments)
    {
        var folder = Folder(Windows);
        Needs.Program("wine");
        if (!Directory.Exists(WinePrefix))
        {
            // Wine's services outlive the program that starts them, and would hold its output open.
            Directory.CreateDirectory(WinePrefix);
            const string Boot = "exec > /dev/null 2>&1; wineserver --persistent=300; wineboot --init";
            Shell.Run("sh", ["-ec", Boot], environment: Variables).Text();
        }

        return Shell.Run(Needs.Program(program), arguments, folder, Variables);
    }
}
