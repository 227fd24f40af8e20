namespace Crt.Kernels;

/// <summary>What an operation reads, which decides how it is compiled and run.</summary>
internal enum OperationKind
{
    /// <summary>Not described. A test fails while any member of <see cref="Operation"/> is of this kind.</summary>
    Unknown,

    /// <summary>A function of its operands in one row, so that it can be folded where they are constant.</summary>
    Elementwise,

    /// <summary>A function of one operand in all the rows of a block's source population.</summary>
    AcrossPopulation,

    /// <summary>A random number. Its third operand is its stream.</summary>
    Draw,
}

internal static class OperationKinds
{
    [MethodImpl(Inline)]
    public static OperationKind Kind(this Operation operation) => operation switch
    {
        Operation.Copy or Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Divide
            or Operation.MultiplyAdd or Operation.CenteredMultiplyAdd or Operation.Power
            or Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual
            or Operation.Min or Operation.Max or Operation.Within
            or Operation.Abs or Operation.Sqrt or Operation.Round
            or Operation.Exp or Operation.Log or Operation.Sin or Operation.Cos or Operation.Logistic
            => OperationKind.Elementwise,
        Operation.Mean or Operation.Next
            => OperationKind.AcrossPopulation,
        Operation.Normal or Operation.Uniform or Operation.Gamma or Operation.Poisson or Operation.Binomial
            or Operation.ScaledNormal
            => OperationKind.Draw,
        _ => OperationKind.Unknown,
    };
}
