namespace Crt.Kernels;

internal static partial class Operations<T>
{
    /// <summary>Overflows to infinity and underflows to 0.</summary>
    private struct Exp : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => Reproducible<T>.Exp(a);
    }

    /// <summary>Minus infinity at 0, and NaN below it.</summary>
    private struct Log : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => Reproducible<T>.Log(a);
    }

    /// <summary>NaN where |a| is above 1e8. It is too long for the JIT to inline whole in each of a sweep's loops.</summary>
    private struct Sin : IOperation<T>
    {
        [MethodImpl(Stage)]
        public static T Apply(T a, T b, T c) => Reproducible<T>.Sin(a);
    }

    /// <summary>NaN where |a| is above 1e8.</summary>
    private struct Cos : IOperation<T>
    {
        [MethodImpl(Stage)]
        public static T Apply(T a, T b, T c) => Reproducible<T>.Cos(a);
    }

    /// <summary>1 / (1 + e^-a).</summary>
    private struct Logistic : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => 1 / (1 + Reproducible<T>.Exp(-a));
    }

    /// <summary>a^b = e^(b log |a|), with the sign of a if b is odd. NaN if a is negative and b is not whole.</summary>
    private struct Power : IOperation<T>
    {
        [MethodImpl(Stage)]
        public static T Apply(T a, T b, T c)
        {
            T whole = Equal(b, T.Floor(b));
            T odd = whole * Not(Equal(b * 0.5, T.Floor(b * 0.5)));
            T magnitude = T.IfEqual(b, 0, 1, Reproducible<T>.Exp(b * Reproducible<T>.Log(T.Abs(a))));

            // A power of whole numbers is whole, as a cluster size must be.
            T ofWholeNumbers = whole * Equal(a, T.Floor(a)) * Less(0, b);
            magnitude = Select(ofWholeNumbers, T.Floor(magnitude + 0.5), magnitude);

            T ofNegative = Select(whole, Select(odd, -magnitude, magnitude), double.NaN);
            return UnlessNaN(a, b, T.IfLess(a, 0, ofNegative, magnitude));
        }
    }
}
