namespace Crt.Kernels;

// Each step is rounded as IEEE 754 says.
internal static partial class Operations<T>
{
    private struct Copy : IOperation<T>
    {
        public static bool IsCheap => true;

        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => a;
    }

    private struct Add : IOperation<T>
    {
        public static bool IsCheap => true;

        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => a + b;
    }

    private struct Subtract : IOperation<T>
    {
        public static bool IsCheap => true;

        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => a - b;
    }

    private struct Multiply : IOperation<T>
    {
        public static bool IsCheap => true;

        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => a * b;
    }

    private struct Divide : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => a / b;
    }

    /// <summary>One pass over memory for two operations, with the bits that they give one after the other.</summary>
    private struct MultiplyAdd : IOperation<T>
    {
        public static bool IsCheap => true;

        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => Unfused<T>.MultiplyAdd(a, b, c);
    }

    private struct CenteredMultiplyAdd : IOperation<T>
    {
        public static bool IsCheap => true;

        public static bool IsCentered => true;

        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => MultiplyAdd.Apply(a, b, c);
    }

    private struct Abs : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => T.Abs(a);
    }

    /// <summary>NaN below 0.</summary>
    private struct Sqrt : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => T.Sqrt(a);
    }

    /// <summary>Halves round up.</summary>
    private struct Round : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => T.Floor(a + 0.5);
    }
}
