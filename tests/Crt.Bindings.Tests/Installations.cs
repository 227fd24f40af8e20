namespace Crt.Bindings.Tests;

/// <summary>
/// The two packages, built once from a fresh clone as a user builds them, and installed where there is no .NET.
/// </summary>
public sealed class Installations : IDisposable
{
    /// <summary>Debian's, which has Debian's pandas and tools whatever else is on the PATH.</summary>
    public const string SystemPython = "/usr/bin/python3";

    private readonly FreshClone clone = new();
    private readonly Scratch scratch = new();
    private readonly Lazy<string> rFromClone, rBinary, wheel, python;

    public Installations()
    {
        rFromClone = new(InstallRFromClone);
        rBinary = new(InstallRBinary);
        wheel = new(BuildWheel);
        python = new(InstallWheel);
    }

    public string Root
    {
        get
        {
            Needs.Time();
            Needs.That(OperatingSystem.IsLinux(), "needs Linux");
            Needs.Program("gcc");
            return clone.Root;
        }
    }

    /// <summary>For a build from nothing, which then compiles the library once and not three times.</summary>
    public static Dictionary<string, string> ForThisCpu => new(FreshClone.Quiet) { ["CRT_THIS_CPU_ONLY"] = "1" };

    /// <summary>The R library that <c>R CMD INSTALL bindings/r</c> filled.</summary>
    public string RFromClone => Ready(rFromClone);

    /// <summary>An R library with the binary package.</summary>
    public string RBinary => Ready(rBinary);

    public string Wheel => Ready(wheel);

    /// <summary>A Python that has the wheel, and pandas.</summary>
    public string Python => Ready(python);

    /// <summary>An environment whose PATH has every program but dotnet.</summary>
    public Dictionary<string, string> WithoutDotnet(string rLibrary = "")
    {
        var programs = scratch.At("programs");
        if (!Directory.Exists(programs))
        {
            Directory.CreateDirectory(programs);
            foreach (var program in Directory.GetFiles("/usr/bin").Where(path => Path.GetFileName(path) != "dotnet"))
            {
                File.CreateSymbolicLink(Path.Combine(programs, Path.GetFileName(program)), program);
            }
        }

        return new() { ["PATH"] = programs, ["CRT_LIBRARY"] = "", ["R_LIBS"] = rLibrary, ["LC_ALL"] = "C.UTF-8" };
    }

    /// <summary>A program of the conda-forge environment in CRT_CONDA, which has the newest R, Python tools and linters.</summary>
    public static string Newest(string program)
    {
        var path = Path.Combine(Environment.GetEnvironmentVariable("CRT_CONDA") ?? "", "bin", program);
        Needs.Time();
        Needs.That(Path.IsPathRooted(path) && File.Exists(path), $"needs {program} in the environment CRT_CONDA, as .ci/run makes it");
        return path;
    }

    /// <summary>The same environment, with conda-forge's programs first, as when a user has activated it.</summary>
    public static Dictionary<string, string> WithNewest(Dictionary<string, string> environment)
    {
        var path = environment.GetValueOrDefault("PATH") ?? Environment.GetEnvironmentVariable("PATH");
        return new(environment) { ["PATH"] = Path.GetDirectoryName(Newest("R")) + Path.PathSeparator + path };
    }

    /// <summary>An environment in which an install takes the library that is built already.</summary>
    public Dictionary<string, string> WithBuiltLibrary() =>
        new(WithoutDotnet()) { ["CRT_LIBRARY"] = Path.Combine(RFromClone, "crtkernels/lib") };

    public string NewFolder(string name) => Directory.CreateDirectory(scratch.At(name)).FullName;

    /// <summary>The interpreter of a new virtual environment, after pip has installed this into it with no index.</summary>
    public string PipInstall(string name, string[] what, Dictionary<string, string> environment, params string[] venvOptions)
    {
        Shell.Run(SystemPython, ["-m", "venv", "--without-pip", .. venvOptions, scratch.At(name)], Root).Text();
        var interpreter = Path.Combine(scratch.At(name), "bin/python");
        string[] install = ["-m", "pip", "--python", interpreter, "install", "--no-index", "--no-cache-dir", .. what];
        Shell.Run(SystemPython, install, Root, environment).Text();
        return interpreter;
    }

    public void Dispose()
    {
        clone.Dispose();
        scratch.Dispose();
    }

    private string Ready(Lazy<string> built)
    {
        _ = (Root, Needs.R());
        Needs.That(File.Exists(SystemPython), $"needs {SystemPython}");
        return built.Value;
    }

    /// <summary>With --build it also leaves the binary package in the working folder.</summary>
    private string InstallRFromClone()
    {
        var library = NewFolder("r-from-clone");
        Shell.Run("R", ["CMD", "INSTALL", "--build", $"--library={library}", "bindings/r"], Root, FreshClone.Quiet).Text();
        return library;
    }

    private string InstallRBinary()
    {
        _ = RFromClone;
        var library = NewFolder("r-binary");
        var package = Directory.GetFiles(Root, "crtkernels_*_R_*.tar.gz").Single();
        Shell.Run("R", ["CMD", "INSTALL", $"--library={library}", package], library, WithoutDotnet()).Text();
        return library;
    }

    private string BuildWheel()
    {
        var folder = NewFolder("wheel");
        string[] build = ["-m", "pip", "wheel", "--no-index", "--wheel-dir", folder, "./bindings/python"];
        Shell.Run(SystemPython, build, Root, FreshClone.Quiet).Text();
        return Directory.GetFiles(folder, "*.whl").Single();
    }

    private string InstallWheel() => PipInstall("from-wheel", [Wheel], WithoutDotnet(), "--system-site-packages");
}

[CollectionDefinition(nameof(Installations))]
public sealed class SharedInstallations : ICollectionFixture<Installations>;
