namespace Crt.Kernels;

/// <summary>How kernel methods are compiled, by the JIT and by ILGPU alike.</summary>
internal static class Compilation
{
    /// <summary>Arithmetic that must dissolve into its caller.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// A stage with loops of its own. It stays a function, which keeps it within the JIT's inlining budget and the
    /// device code small, and it skips the JIT's first tier, where every lane operation would be a call.
    /// </summary>
    public const MethodImplOptions Stage = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;
}
