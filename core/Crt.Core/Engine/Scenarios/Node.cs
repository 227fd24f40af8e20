using Crt.Kernels;

namespace Crt;

/// <summary>
/// One value in a scenario's graph of operations. A node comes after its operands, so no walk needs recursion.
/// </summary>
internal sealed class Node(int id, Operation operation, Extent extent, params Node[] operands)
{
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

    /// <summary>The cluster register that the kernels expect it in, or -1.</summary>
    public int FixedRegister { get; init; } = -1;

    public bool UsesArm { get; init; } = Array.Exists(operands, operand => operand.UsesArm);

    public bool UsesDraws { get; } =
        operation.Kind() == OperationKind.Draw || Array.Exists(operands, operand => operand.UsesDraws);

    public bool UsesIndividuals { get; } =
        extent == Extent.Individual || Array.Exists(operands, operand => operand.UsesIndividuals);

    public bool IsConstant => extent == Extent.Constant;

    public bool Is(double value) => IsConstant && Typical == value;
}
