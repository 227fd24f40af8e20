namespace Crt.Kernels;

internal interface IOperation<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>Whether it is a single instruction, so that a loop over it pays to be unrolled.</summary>
    static virtual bool IsCheap => false;

    static abstract T Apply(T a, T b, T c);
}

/// <summary>Something to do with an operation once it is known at compile time.</summary>
internal interface IOperationUser<T>
    where T : unmanaged, ILane<T>
{
    void Use<TOperation>() where TOperation : struct, IOperation<T>;
}

/// <summary>The scenario language's arithmetic. Every operation passes NaN on, so that none hides a failed draw.</summary>
internal static class Operations<T>
    where T : unmanaged, ILane<T>
{
    [MethodImpl(Inline)]
    public static void Dispatch<TUser>(Operation operation, ref TUser user)
        where TUser : struct, IOperationUser<T>, allows ref struct
    {
        switch (operation)
        {
            case Operation.Copy: user.Use<Copy>(); break;
            case Operation.Add: user.Use<Add>(); break;
            case Operation.Subtract: user.Use<Subtract>(); break;
            case Operation.Multiply: user.Use<Multiply>(); break;
            case Operation.Divide: user.Use<Divide>(); break;
            case Operation.MultiplyAdd: user.Use<MultiplyAdd>(); break;
            case Operation.Power: user.Use<Power>(); break;
            case Operation.Less: user.Use<IsLess>(); break;
            case Operation.LessOrEqual: user.Use<IsLessOrEqual>(); break;
            case Operation.Equal: user.Use<IsEqual>(); break;
            case Operation.NotEqual: user.Use<IsNotEqual>(); break;
            case Operation.Min: user.Use<Smaller>(); break;
            case Operation.Max: user.Use<Larger>(); break;
            case Operation.Abs: user.Use<Abs>(); break;
            case Operation.Sqrt: user.Use<Sqrt>(); break;
            case Operation.Exp: user.Use<Exp>(); break;
            case Operation.Log: user.Use<Log>(); break;
            case Operation.Sin: user.Use<Sin>(); break;
            case Operation.Cos: user.Use<Cos>(); break;
            case Operation.Round: user.Use<Round>(); break;
            case Operation.Logistic: user.Use<Logistic>(); break;
            default: user.Use<Within>(); break;
        }
    }

    [MethodImpl(Inline)]
    private static T UnlessNaN(T a, T b, T value) => T.IfLess(-1, T.Abs(a) + T.Abs(b), value, double.NaN);

    private struct Copy : IOperation<T> { public static bool IsCheap => true; [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => a; }
    private struct Add : IOperation<T> { public static bool IsCheap => true; [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => a + b; }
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
    private struct Divide : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => a / b; }
    private struct MultiplyAdd : IOperation<T>
    {
        public static bool IsCheap => true;

        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => T.MultiplyAdd(a, b, c);
    }
    private struct IsLess : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Less(a, b)); }
    private struct IsLessOrEqual : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Not(Less(b, a))); }
    private struct IsEqual : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Equal(a, b)); }
    private struct IsNotEqual : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Not(Equal(a, b))); }
    private struct Smaller : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Min(a, b)); }
    private struct Larger : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => UnlessNaN(a, b, Max(a, b)); }
    private struct Abs : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => T.Abs(a); }
    private struct Sqrt : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => T.Sqrt(a); }
    private struct Exp : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => Elementary<T>.Exp(a); }
    private struct Log : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => Elementary<T>.Log(a); }
    private struct Sin : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => Elementary<T>.Sin(a); }
    private struct Cos : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => Elementary<T>.Cos(a); }
    private struct Logistic : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => 1 / (1 + Elementary<T>.Exp(-a)); }

    /// <summary>Halves round up.</summary>
    private struct Round : IOperation<T> { [MethodImpl(Inline)] public static T Apply(T a, T b, T c) => T.Floor(a + 0.5); }

    private struct Within : IOperation<T>
    {
        [MethodImpl(Inline)]
        public static T Apply(T a, T b, T c) => UnlessNaN(b, c, Select(Less(a, b) + Less(c, a), double.NaN, a));
    }

    private struct Power : IOperation<T>
    {
        [MethodImpl(Stage)]
        public static T Apply(T a, T b, T c)
        {
            T whole = Equal(b, T.Floor(b)), odd = whole * Not(Equal(b * 0.5, T.Floor(b * 0.5)));
            T magnitude = T.IfEqual(b, 0, 1, Elementary<T>.Exp(b * Elementary<T>.Log(T.Abs(a))));

            // A power of whole numbers is whole, as a cluster size must be.
            magnitude = Select(whole * Equal(a, T.Floor(a)) * Less(0, b), T.Floor(magnitude + 0.5), magnitude);
            return UnlessNaN(a, b, T.IfLess(a, 0, Select(whole, Select(odd, -magnitude, magnitude), double.NaN), magnitude));
        }
    }
}
