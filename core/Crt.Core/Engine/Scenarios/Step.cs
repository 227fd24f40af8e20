using Crt.Kernels;

namespace Crt;

/// <summary>
/// One instruction, before it has registers. It takes in the operations that only it needs, where one pass over
/// memory can do them all with the same bits.
/// </summary>
/// <param name="Target">What it computes.</param>
/// <param name="Operation">How.</param>
/// <param name="Inputs">Its operands a, b, c and d, as far as it has them.</param>
/// <param name="TakenIn">The nodes that need no instruction of their own any more.</param>
/// <param name="Stream">A draw's stream.</param>
internal sealed record Step(Node Target, Operation Operation, Node[] Inputs, Node[] TakenIn, int Stream = 0)
{
    /// <summary>Adding it changes no number, not even a zero's sign.</summary>
    private static readonly Node Nothing = new(-1, Operation.Copy, Extent.Constant) { Typical = -0.0 };

    /// <summary>next() and a scaled draw read an operand after they have begun to write.</summary>
    public bool MayOverwriteInput => Operation is not (Operation.Next or Operation.ScaledNormal);

    /// <param name="node">The value that is wanted.</param>
    /// <param name="isUsedOnce">Whether a node has one use in the whole program.</param>
    public static Step For(Node node, Func<Node, bool> isUsedOnce)
    {
        Node? Own(Node user, Operation operation) => Array.Find(
            user.Operands, term => term.Operation == operation && term.IsShared == user.IsShared && isUsedOnce(term));
        static Node Beside(Node user, Node term) => user.Operands[user.Operands[0] == term ? 1 : 0];

        Node? product = node.Operation == Operation.Add ? Own(node, Operation.Multiply) : null;
        Node[] takenIn = product is null ? [] : [product];
        Node scaled = product ?? node;
        Node shift = product is null ? Nothing : Beside(node, product);
        if (scaled is { Operation: Operation.Multiply, Extent: Extent.Individual })
        {
            if (Own(scaled, Operation.Normal) is { } draw && Beside(scaled, draw) is { IsShared: true } sd)
            {
                return new Step(node, Operation.ScaledNormal, [sd, shift], [.. takenIn, draw], draw.Stream);
            }

            if (Own(scaled, Operation.Subtract) is { Operands: [var value, var center] } centered && center.IsShared)
            {
                Node[] inputs = [value, Beside(scaled, centered), shift, center];
                return new Step(node, Operation.CenteredMultiplyAdd, inputs, [.. takenIn, centered]);
            }
        }

        return product is null
            ? new Step(node, node.Operation, node.Operands, [], node.Stream)
            : new Step(node, Operation.MultiplyAdd, [.. product.Operands, shift], takenIn);
    }
}
