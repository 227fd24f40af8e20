namespace Crt.Kernels;

// A comparison gives 1 or 0, and NaN if either side is NaN.
internal static partial class Operations<T>
{
    private struct IsLess : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Less(a, b));
    }

    private struct IsLessOrEqual : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Not(Less(b, a)));
    }

    private struct IsEqual : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Equal(a, b));
    }

    private struct IsNotEqual : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Not(Equal(a, b)));
    }

    private struct Smaller : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Min(a, b));
    }

    private struct Larger : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Max(a, b));
    }

    /// <summary>a where b &lt;= a &lt;= c, else NaN.</summary>
    private struct Within : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => UnlessNaN(b, c, Select(Less(a, b) + Less(c, a), double.NaN, a));
    }
}
