using Crt.Kernels;

namespace Crt;

/// <summary>
/// Turns the part of a graph that is needed into the kernels' instructions, reusing registers as values die.
/// </summary>
internal sealed class ProgramWriter
{
    private readonly List<int> code = [];
    private readonly List<double> constants = [0];
    private readonly Dictionary<Node, int> operands = [];
    private readonly Dictionary<Node, int> usesLeft = [];
    private readonly Dictionary<Extent, Registers> registers = new()
    {
        [Extent.Cluster] = new(),
        [Extent.Block] = new() { Count = Instruction.FixedRegisters },
        [Extent.Individual] = new(),
    };

    /// <summary>Writes the program that draws rows.</summary>
    /// <param name="model">The scenario.</param>
    /// <param name="kept">Values beyond the analyzed columns that must still be there when a tile is done.</param>
    public ProgramWriter(ScenarioModel model, IReadOnlyList<Node> kept)
        : this(model, model.Graph.Branch(), kept)
    {
    }

    private ProgramWriter(ScenarioModel model, Graph graph, IReadOnlyList<Node> kept)
        : this(model, graph, RowColumns(model, graph), RowFlags(model, graph), kept)
    {
    }

    /// <param name="model">The scenario.</param>
    /// <param name="values">Its graph, or a branch of it.</param>
    /// <param name="tables">The entries of the program's tables. Any individual values come first, and differ.</param>
    /// <param name="observed">What <see cref="ProgramShape.Observed"/> stands for.</param>
    /// <param name="kept">Other values that must still be there when a tile is done.</param>
    public ProgramWriter(
        ScenarioModel model, Graph values, (int Place, Node Value)[] tables, Node? observed, IReadOnlyList<Node> kept)
    {
        IReadOnlyList<Node> graph = values.Nodes;
        List<Node> roots = [.. model.Required, .. kept, .. tables.Select(entry => entry.Value)];
        roots.AddRange(observed is null ? [] : [observed]);
        foreach ((_, Node column) in tables.Where(entry => entry.Value.Extent == Extent.Individual))
        {
            Operand(column);
        }

        // A root has one use that never happens, which keeps its register.
        roots.ForEach(Use);
        var wholePopulation = new HashSet<Node>();
        foreach (Node node in Enumerable.Reverse(graph).Where(usesLeft.ContainsKey))
        {
            Array.ForEach(node.Operands, Use);
            if (node.Operation.Kind() == OperationKind.AcrossPopulation || wholePopulation.Contains(node))
            {
                wholePopulation.UnionWith(node.Operands);
            }
        }

        static bool IsComputed(Node node) => node.Operands.Length > 0 || node.Operation.Kind() == OperationKind.Draw;
        static int PartOf(Node node) => node.UsesIndividuals ? 2 : node.UsesArm ? 1 : 0;
        bool IsUsedOnce(Node node) => usesLeft[node] == 1;
        Step[] steps =
            [.. graph.Where(usesLeft.ContainsKey).Where(IsComputed).Select(node => Step.For(node, IsUsedOnce))];
        HashSet<Node> takenIn = [.. steps.SelectMany(step => step.TakenIn)];
        int[] ends = new int[3];
        for (int part = 0; part < ends.Length; part++)
        {
            foreach (Step step in steps.Where(step => !takenIn.Contains(step.Target) && PartOf(step.Target) == part))
            {
                Write(step, wholePopulation.Contains(step.Target));
            }

            ends[part] = code.Count / Instruction.Length;
        }

        code.AddRange(tables.SelectMany(entry => new[] { entry.Place, Operand(entry.Value) }));
        Kept = [.. kept.Select(Operand)];
        Program = new ScenarioProgram(new ProgramShape
        {
            BeforeAssignment = ends[0],
            BeforeIndividuals = ends[1],
            Instructions = ends[2],
            Constants = constants.Count,
            ClusterRegisters = registers[Extent.Cluster].Count,
            BlockRegisters = registers[Extent.Block].Count,
            IndividualRegisters = registers[Extent.Individual].Count,
            Covariates = model.Columns.Length - 1,
            BlockCovariates = model.Columns.Length - model.VaryingColumns,
            Observed = observed is null ? 0 : Operand(observed),
            Population = model.Population,
            Capacity = model.Capacity,
            Scheme = model.Scheme,
            Pi = model.Pi,
            VaryingPi = model.VaryingPi is null ? 0 : Operand(model.VaryingPi),
            TypicalRows = model.TypicalRows,
        }, [.. code], [.. constants]);
    }

    public ScenarioProgram Program { get; }

    /// <summary>Where the kept values end up.</summary>
    public int[] Kept { get; }

    /// <summary>
    /// Summarizing overwrites the rows, so each column with a row in W_i needs a register of its own.
    /// </summary>
    private static (int Place, Node Value)[] RowColumns(ScenarioModel model, Graph graph)
    {
        HashSet<Node> taken = [];
        Node Own(Node column) =>
            column.Extent == Extent.Individual && taken.Add(column) ? column : graph.Copy(column, Extent.Individual);
        Node At(int place, int row) => row < model.VaryingColumns ? Own(model.Columns[place]) : model.Columns[place];
        return [.. model.ColumnOrder.Select((place, row) => (place, At(place, row)))];
    }

    private static Node? RowFlags(ScenarioModel model, Graph graph) =>
        model.Observed is null ? null : graph.Copy(model.Observed, Extent.Individual);

    private void Use(Node node) => usesLeft[node] = usesLeft.GetValueOrDefault(node) + 1;

    private void Write(Step step, bool wholePopulation)
    {
        int[] sources = [.. step.Inputs.Select(Operand), 0, 0, 0, 0];
        if (!step.MayOverwriteInput)
        {
            Operand(step.Target);
        }

        foreach (Node input in step.Inputs.Where(input => !input.IsConstant))
        {
            if (--usesLeft[input] == 0 && input.FixedRegister < 0)
            {
                registers[input.Extent].Free.Push(operands[input]);
            }
        }

        int third = step.Operation.Kind() == OperationKind.Draw ? step.Stream : sources[2];
        code.AddRange((int)step.Operation, Operand(step.Target), sources[0], sources[1], third, sources[3]);
        code.Add(wholePopulation ? 1 : 0);
    }

    private int Operand(Node node)
    {
        if (!operands.TryGetValue(node, out int operand))
        {
            if (node.IsConstant)
            {
                operand = Instruction.Operand(Extent.Constant, constants.Count);
                constants.Add(node.Typical);
            }
            else if (node.FixedRegister >= 0 || !registers[node.Extent].Free.TryPop(out operand))
            {
                int register = node.FixedRegister >= 0 ? node.FixedRegister : registers[node.Extent].Count++;
                operand = Instruction.Operand(node.Extent, register);
            }

            operands[node] = operand;
        }

        return operand;
    }

    /// <summary>One extent's registers: how many there are, and the operands of those whose values have died.</summary>
    private sealed class Registers
    {
        public int Count { get; set; }

        public Stack<int> Free { get; } = [];
    }
}
