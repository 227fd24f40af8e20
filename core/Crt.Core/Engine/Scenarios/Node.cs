using Crt.Kernels;

namespace Crt;

/// <summary>
/// One value in a scenario's graph of operations. A node comes after its operands, so no walk needs recursion.
/// </summary>
internal sealed class Node(int id, Operation operation, Extent extent, params Node[] operands)
{
    private readonly bool givesWhole = operation switch
    {
        Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual => true,
        Operation.Round or Operation.Poisson or Operation.Binomial => true,
        Operation.Within => operands[0].IsWhole,
        Operation.Copy or Operation.Next or Operation.Abs or Operation.Min or Operation.Max
            or Operation.Add or Operation.Subtract or Operation.Multiply =>
            Array.TrueForAll(operands, operand => operand.IsWhole),
        _ => false,
    };

    public int Id => id;

    public Operation Operation => operation;

    public Extent Extent => extent;

    public Node[] Operands => operands;

    /// <summary>The value with every draw at its center. For a constant, its value.</summary>
    public double Typical { get; init; }

    /// <summary>Bounds on the value, which may be infinite or far from tight.</summary>
    public ValueRange Range { get; init; }

    /// <summary>A draw's stream of random numbers.</summary>
    public int Stream { get; init; }

    /// <summary>The block register that the kernels expect it in, or -1.</summary>
    public int FixedRegister { get; init; } = -1;

    public bool UsesArm { get; init; } = Array.Exists(operands, operand => operand.UsesArm);

    /// <summary>As <see cref="UsesArm"/>, but for a product with 0, which is how a parameter turns an effect off.</summary>
    public bool MovesWithArm { get; init; } = Array.Exists(operands, operand => operand.MovesWithArm)
        && !(operation == Operation.Multiply && Array.Exists(operands, operand => operand.IsZero));

    public bool UsesDraws { get; } =
        operation.Kind() == OperationKind.Draw || Array.Exists(operands, operand => operand.UsesDraws);

    public bool UsesIndividuals { get; } =
        extent == Extent.Individual || Array.Exists(operands, operand => operand.UsesIndividuals);

    public bool IsConstant => extent == Extent.Constant;

    /// <summary>Whether it is the same for all the individuals of a block.</summary>
    public bool IsShared => extent != Extent.Individual;

    /// <summary>Whether it can be nothing but a whole number, or NaN.</summary>
    public bool IsWhole => IsConstant ? Typical == Math.Floor(Typical) : givesWhole;

    private bool IsZero => Range is { Low: 0, High: 0 };

    public bool Is(double value) => IsConstant && Typical == value;
}
