using Crt.Kernels;

namespace Crt;

/// <summary>How a value differs between a cluster's individuals. The nodes in it are the same for them all.</summary>
internal abstract record WithinCluster
{
    private WithinCluster()
    {
    }

    /// <summary>It does not.</summary>
    public sealed record Shared(Node Value) : WithinCluster;

    /// <summary>A standard uniform, which is of use only as the chance behind an event.</summary>
    public sealed record Chance(Node Draw) : WithinCluster;

    /// <summary>One of two values, as an event does not or does befall the individual.</summary>
    public sealed record TwoValued(IndividualSource Event, Node Without, Node With) : WithinCluster;

    /// <summary>The intercept, plus each source times its loading.</summary>
    public sealed record Affine(Node Intercept, ImmutableDictionary<IndividualSource, Node> Loadings) : WithinCluster
    {
        /// <summary>In the order of the scenario, so that it always compiles to the same program.</summary>
        public IEnumerable<KeyValuePair<IndividualSource, Node>> Terms => Loadings.OrderBy(term => term.Key.Origin.Id);
    }
}

/// <summary>A standard normal or an event, drawn independently for each individual.</summary>
/// <param name="Origin">The node that it first appears as.</param>
/// <param name="Risk">An event's probability; null for a normal.</param>
/// <param name="Draws">The draws that decide it. Sources that share none are independent.</param>
internal sealed record IndividualSource(Node Origin, Node? Risk, ImmutableHashSet<Node> Draws)
{
    public bool IsEvent => Risk is not null;

    /// <summary>The mean of a value that depends on whether this event befalls an individual.</summary>
    public Node Expected(Graph graph, Func<bool, Node> value) => graph.Apply(
        Operation.Add,
        graph.Apply(Operation.Multiply, Risk!, value(true)),
        graph.Apply(Operation.Multiply, graph.Apply(Operation.Subtract, graph.Constant(1), Risk!), value(false)));

    /// <summary>Whether a node can only be 0 or 1, or NaN.</summary>
    public static bool IsIndicator(Node node, int depth = 0) => node.IsConstant
        ? node.Typical is 0 or 1
        : depth < 12 && node.Operation switch
        {
            Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual => true,
            Operation.Copy => node.FixedRegister == Instruction.ArmRegister,
            Operation.Min or Operation.Max or Operation.Multiply =>
                Array.TrueForAll(node.Operands, operand => IsIndicator(operand, depth + 1)),
            Operation.Subtract => node.Operands[0].Is(1) && IsIndicator(node.Operands[1], depth + 1),
            _ => false,
        };
}
