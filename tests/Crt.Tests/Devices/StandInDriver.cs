using System.Runtime.InteropServices;
using ILGPU;

namespace Crt.Tests.Devices;

/// <summary>
/// One use of <c>tests/cuda/driver.c</c>, whose head lists the settings: by this process, or by a <c>crt</c> that it
/// starts. The library is built once, and has one state, so its users are one test class.
/// </summary>
internal sealed class StandInDriver : IDisposable
{
    private static readonly Lazy<string> Folder = new(Build);
    private static readonly Lazy<Reset> Loaded = new(Load);

    private readonly string settings;

    public StandInDriver(string settings = "")
    {
        Gcc.IsNeeded();
        this.settings = $"{settings} log={Scratch.At("driver.log")}";
        Loaded.Value(this.settings);
    }

    private delegate void Reset([MarshalAs(UnmanagedType.LPUTF8Str)] string settings);

    /// <summary>Only the versioned name exists, as where a driver is installed without its toolkit.</summary>
    public static string Library => Path.Combine(Folder.Value, "libcuda.so.1");

    public Scratch Scratch { get; } = new();

    public string[] Log => File.Exists(Scratch.At("driver.log")) ? File.ReadAllLines(Scratch.At("driver.log")) : [];

    /// <summary>The threads of each launch so far.</summary>
    public int[] Launches =>
        [.. Log.Select(line => line.Split(' ')).Where(words => words[0] == "launch").Select(words => int.Parse(words[1], null))];

    public Dictionary<string, string> Variables => new() { ["STAND_IN"] = settings, ["LD_LIBRARY_PATH"] = Folder.Value };

    /// <summary>A program that is started in the background ignores Ctrl-C, unless told otherwise.</summary>
    public Finished Crt(params string[] arguments)
    {
        Needs.That(
            !NativeLibrary.TryLoad("libcuda.so", out _),
            "needs a machine without NVIDIA's driver, which crt would prefer");
        return Shell.Run("env", ["--default-signal=INT", "dotnet", Shell.CrtDll, .. arguments], environment: Variables);
    }

    public void Dispose() => Scratch.Dispose();

    private static string Build()
    {
        var folder = new Scratch();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
        var kernels = GeneratedCode.Kernels.Select(kernel =>
            folder.Write($"{kernel}.c", PtxAsC.Of(GeneratedCode.Ptx(kernel, current: true).PTXAssembly, kernel)));
        Gcc.Library(folder.At("libcuda.so.1"), [Repository.At("tests/cuda/driver.c"), .. kernels]);
        return folder.Folder;
    }

    private static Reset Load()
    {
        var library = NativeLibrary.Load(Library);
        NativeLibrary.SetDllImportResolver(typeof(Context).Assembly, (name, _, _) => name == "cuda" ? library : 0);
        return Marshal.GetDelegateForFunctionPointer<Reset>(NativeLibrary.GetExport(library, "stand_in_reset"));
    }
}
