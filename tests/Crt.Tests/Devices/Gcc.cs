namespace Crt.Tests.Devices;

internal static class Gcc
{
    public static void IsNeeded()
    {
        Needs.Time();
        Needs.Program("gcc");
        Needs.That(OperatingSystem.IsLinux(), "needs Linux, to load what gcc builds");
    }

    /// <summary>Builds a shared library whose integers wrap and whose doubles are not fused, as on a device.</summary>
    public static void Library(string output, params string[] sources)
    {
        string[] options =
            ["-shared", "-fPIC", "-fwrapv", "-ffp-contract=off", "-Werror=incompatible-pointer-types", "-Wl,--no-undefined"];
        Shell.Run("gcc", [.. options, .. sources, "-o", output, "-lm"]).Text();
    }
}
