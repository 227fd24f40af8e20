namespace Crt.Kernels;

/// <summary>An elementwise operation. It ignores the operands that it does not have.</summary>
internal interface IOperation<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>Whether it is a single instruction, so that a loop over it pays to be unrolled.</summary>
    static virtual bool IsCheap => false;

    /// <summary>Whether a fourth operand is subtracted from the first before it is applied.</summary>
    static virtual bool IsCentered => false;

    static abstract T Apply(T a, T b, T c);
}

/// <summary>Something to do with an operation once it is known at compile time.</summary>
internal interface IOperationUser<T>
    where T : unmanaged, ILane<T>
{
    void Use<TOperation>() where TOperation : struct, IOperation<T>;
}

/// <summary>
/// The scenario language's elementwise operations. Every one passes NaN on, so that none hides a failed draw. None is
/// fused, so that a value which lands on a threshold falls on the same side of it on every back end.
/// </summary>
internal static partial class Operations<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>Does nothing for an operation that is not <see cref="OperationKind.Elementwise"/>.</summary>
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
            case Operation.CenteredMultiplyAdd: user.Use<CenteredMultiplyAdd>(); break;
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
            case Operation.Within: user.Use<Within>(); break;
        }
    }

    /// <summary>The value, or NaN if a or b is NaN.</summary>
    [MethodImpl(Inline)]
    private static T UnlessNaN(T a, T b, T value) => T.IfLess(-1, T.Abs(a) + T.Abs(b), value, double.NaN);
}
