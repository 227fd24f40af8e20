using System.Reflection;
using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// Stops an assembly that uses another's internals from running against a different build of it, where constants that
/// were compiled in could mean something else. Directory.Build.targets compiles this into each such library.
/// </summary>
file static class SameBuild
{
#pragma warning disable CA2255 // No call may come before the check, so it cannot wait for an entry point.
    [ModuleInitializer]
#pragma warning restore CA2255
    public static void Require()
    {
        // Compiled ahead of time, the assemblies are one file, and cannot list their references.
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            return;
        }

        Assembly own = typeof(SameBuild).Assembly;
        foreach (AssemblyName name in own.GetReferencedAssemblies())
        {
            if (name.Name is "Crt.Kernels" or "Crt.Core"
                && BuildOf(Assembly.Load(name)) is var other
                && other != BuildOf(own))
            {
                throw new FileLoadException(
                    $"{own.GetName().Name} {BuildOf(own)} cannot run with {name.Name} {other}. "
                        + "Take all Crt packages from one release.");
            }
        }
    }

    /// <summary>The version, with the commit if it was built in a git checkout.</summary>
    private static string? BuildOf(Assembly assembly) =>
        assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;
}
