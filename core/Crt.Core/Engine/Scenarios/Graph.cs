using Crt.Kernels;

namespace Crt;

/// <summary>Builds a scenario's nodes, folding constants with the kernels' own arithmetic.</summary>
internal sealed class Graph
{
    private static readonly Extent[] FinestFirst = [Extent.Individual, Extent.Block, Extent.Cluster, Extent.Constant];

    private readonly List<Node> nodes = [];

    public IReadOnlyList<Node> Nodes => nodes;

    public int Draws { get; private set; }

    public static double Evaluate(Operation operation, double a, double b = 0, double c = 0)
    {
        var folding = new Folding(a, b, c);
        Operations<Lane1>.Dispatch(operation, ref folding);
        return folding.Value;
    }

    /// <summary>A graph that starts with the same nodes, and grows without changing this one.</summary>
    public Graph Branch()
    {
        var branch = new Graph { Draws = Draws };
        branch.nodes.AddRange(nodes);
        return branch;
    }

    public Node Constant(double value) =>
        Add(new Node(nodes.Count, Operation.Copy, Extent.Constant) { Typical = value, Range = new(value, value) });

    public Node Arm() => Add(new Node(nodes.Count, Operation.Copy, Extent.Block)
    {
        Typical = 1,
        Range = new(0, 1),
        FixedRegister = Instruction.ArmRegister,
        UsesArm = true,
        MovesWithArm = true,
    });

    /// <summary>A copy that is never folded away, for a register that the kernels read.</summary>
    public Node Copy(Node source, Extent extent, int fixedRegister = -1) =>
        Add(new Node(nodes.Count, Operation.Copy, extent, source)
        {
            Typical = source.Typical,
            Range = source.Range,
            FixedRegister = fixedRegister,
        });

    public Node Apply(Operation operation, params Node[] operands)
    {
        Node a = operands[0], b = operands[^1];
        if ((operation is Operation.Add or Operation.Subtract && b.Is(0))
            || (operation is Operation.Multiply or Operation.Divide or Operation.Power && b.Is(1)))
        {
            return a;
        }

        if ((operation == Operation.Add && a.Is(0)) || (operation == Operation.Multiply && a.Is(1)))
        {
            return b;
        }

        if (operation == Operation.Power && b.IsConstant && b.Typical is 2 or 3 or 4)
        {
            return Apply(Operation.Multiply, Apply(operation, a, Constant(b.Typical - 1)), a);
        }

        double typical = Evaluate(operation, a.Typical, operands.Length > 1 ? operands[1].Typical : 0, b.Typical);
        Extent extent = Finest(Extent.Constant, operands);
        if (extent == Extent.Constant)
        {
            return Constant(typical);
        }

        ValueRange range = ValueRange.Of(operation, operands);
        return Add(new Node(nodes.Count, operation, extent, operands) { Typical = typical, Range = range });
    }

    /// <summary>mean() or next(), which leave alone a value that is the same throughout the block.</summary>
    public Node AcrossPopulation(Operation operation, Node source)
    {
        Extent extent = operation == Operation.Mean ? Extent.Block : Extent.Individual;
        return source.Extent == Extent.Individual
            ? Add(new Node(nodes.Count, operation, extent, source) { Typical = source.Typical, Range = source.Range })
            : source;
    }

    /// <summary>
    /// A standard draw. Streams are numbered in order of appearance, so a parameter's value never shifts them.
    /// </summary>
    public Node Draw(Operation operation, Extent extent, params Node[] parameters) =>
        DrawFrom(Generator.FirstScenarioStream + Draws++, operation, extent, parameters);

    public Node DrawFrom(int stream, Operation operation, Extent extent, params Node[] parameters) =>
        Add(new Node(nodes.Count, operation, Finest(extent, parameters), parameters)
        {
            Stream = stream,
            Range = ValueRange.Of(operation, parameters),
            Typical = operation switch
            {
                Operation.Normal => 0,
                Operation.Uniform => 0.5,
                Operation.Binomial => parameters[0].Typical * parameters[1].Typical,
                _ => parameters[0].Typical,
            },
        });

    /// <summary>Flags the nodes that the roots need, themselves included.</summary>
    public bool[] Ancestors(IEnumerable<Node> roots)
    {
        bool[] needed = new bool[nodes.Count];
        foreach (Node root in roots)
        {
            needed[root.Id] = true;
        }

        for (int id = nodes.Count - 1; id >= 0; id--)
        {
            foreach (Node operand in needed[id] ? nodes[id].Operands : [])
            {
                needed[operand.Id] = true;
            }
        }

        return needed;
    }

    /// <summary>A value varies as often as it is drawn, and as often as anything that it is made from.</summary>
    private static Extent Finest(Extent own, Node[] operands) => Array.Find(
        FinestFirst, extent => extent == own || Array.Exists(operands, operand => operand.Extent == extent));

    private Node Add(Node node)
    {
        nodes.Add(node);
        return node;
    }

    private struct Folding(double a, double b, double c) : IOperationUser<Lane1>
    {
        public double Value { get; private set; }

        public void Use<TOperation>() where TOperation : struct, IOperation<Lane1> =>
            Value = TOperation.Apply(a, b, c).Value;
    }
}
