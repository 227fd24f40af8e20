using Crt.Kernels;
using static Crt.WithinCluster;

namespace Crt;

/// <summary>
/// Follows a scenario's graph, and writes each value that is analyzed as an affine function of individual normals and
/// at most one event. It throws a <see cref="ScenarioMistake"/> at the first value that is no such function.
/// </summary>
internal sealed class AffineForms
{
    /// <summary>
    /// A factor multiplies every loading, so the graph can grow with the square of a scenario's length.
    /// </summary>
    private const int MostNodes = 1_000_000;

    private readonly ScenarioModel model;
    private readonly Graph graph;
    private readonly SourceMeans means;
    private readonly Dictionary<Node, WithinCluster> forms = [];
    private readonly Node zero, one;

    public AffineForms(ScenarioModel model, Graph graph, SourceMeans means, params Node[] analyzed)
    {
        (this.model, this.graph, this.means) = (model, graph, means);
        (zero, one) = (graph.Constant(0), graph.Constant(1));
        bool[] needed = model.Graph.Ancestors(analyzed);
        foreach (Node node in model.Graph.Nodes.Where(node => needed[node.Id]))
        {
            forms[node] = node.UsesIndividuals ? Follow(node) : new Shared(node);
            Require(graph.Nodes.Count <= MostNodes, node, "combines too many draws in too many steps");
        }
    }

    /// <summary>The event that the values asked for so far depend on, if any.</summary>
    public IndividualSource? Event { get; private set; }

    public Affine Of(Node column) => AsAffine(forms[column], column);

    /// <summary>How a value that was analyzed varies.</summary>
    public WithinCluster this[Node node] => forms[node];

    private WithinCluster Follow(Node node)
    {
        WithinCluster[] operands = Array.ConvertAll(node.Operands, operand => forms[operand]);
        return (node.Operation, operands) switch
        {
            (Operation.Normal, _) => new Affine(zero, Only(new IndividualSource(node, null, [node]), one)),
            (Operation.Uniform, _) => new Chance(node),
            (Operation.Gamma or Operation.Poisson or Operation.Binomial, _) => throw Refusal(
                node, "draws for each individual from a distribution other than normal() and bernoulli()"),
            (Operation.Next, _) => throw Refusal(node, "uses next(), which ties individuals to their neighbours"),
            (Operation.Mean, [var source]) => new Shared(means.OverPopulation(AsAffine(source, node))),
            (Operation.Less, [Chance chance, Shared risk]) => Indicator(node, risk.Value, [chance.Draw]),
            _ when operands.All(operand => operand is Shared) => new Shared(Where(node, operands, _ => false)),
            _ when operands.All(operand => operand is Shared or TwoValued)
                && OfEvents(node, operands) is { } form => form,
            _ => Linear(node, Array.ConvertAll(operands, operand => AsAffine(operand, node))),
        };
    }

    private Affine Linear(Node node, Affine[] operands) => (node.Operation, operands) switch
    {
        (Operation.Add or Operation.Subtract, [var a, var b]) => Sum(node.Operation, a, b),
        (Operation.Multiply or Operation.Divide, [var a, { Loadings.IsEmpty: true } b]) =>
            Scaled(node.Operation, a, b.Intercept),
        (Operation.Multiply, [{ Loadings.IsEmpty: true } a, var b]) => Scaled(node.Operation, b, a.Intercept),
        (Operation.Multiply, _) => throw Refusal(node, "multiplies two values that vary within clusters"),
        _ => throw Refusal(node, $"{Verb(node.Operation)} a value that varies within clusters"),
    };

    private static string Verb(Operation operation) => operation switch
    {
        Operation.Divide => "divides by",
        Operation.Power => "takes a power of",
        Operation.Within => "gives a distribution, as its parameter,",
        Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual => "makes a comparison with",
        _ => $"takes {operation.ToString().ToLowerInvariant()}() of",
    };

    private Affine Sum(Operation sign, Affine a, Affine b)
    {
        Node Combined(IndividualSource source, Node loading) =>
            graph.Apply(sign, a.Loadings.GetValueOrDefault(source, zero), loading);
        return new Affine(
            graph.Apply(sign, a.Intercept, b.Intercept),
            a.Loadings.SetItems(b.Terms.Select(term => KeyValuePair.Create(term.Key, Combined(term.Key, term.Value)))));
    }

    /// <summary>An intercept of 0 stays so: a factor that is NaN fails the replicate through the loadings.</summary>
    private Affine Scaled(Operation operation, Affine form, Node factor) => new(
        form.Intercept.Is(0) ? zero : graph.Apply(operation, form.Intercept, factor),
        form.Terms.ToImmutableDictionary(term => term.Key, term => graph.Apply(operation, term.Value, factor)));

    /// <summary>
    /// A function of one event has two values. A function of two independent events that is 0 or 1 is an event itself.
    /// </summary>
    private TwoValued? OfEvents(Node node, WithinCluster[] operands)
    {
        // These can fail for one of the two values, and must then fail only if some individual has it.
        if (node.Operation
            is Operation.Log or Operation.Sqrt or Operation.Power or Operation.Divide or Operation.Within)
        {
            return null;
        }

        IndividualSource[] events = [.. operands.OfType<TwoValued>().Select(operand => operand.Event).Distinct()];
        if (events is [var only])
        {
            return new TwoValued(only, Where(node, operands, _ => false), Where(node, operands, _ => true));
        }

        if (events is not [var first, var second]
            || first.Draws.Overlaps(second.Draws)
            || !IndividualSource.IsIndicator(node))
        {
            return null;
        }

        Node risk = first.Expected(
            graph, a => second.Expected(graph, b => Where(node, operands, source => source == first ? a : b)));
        return Indicator(node, risk, first.Draws.Union(second.Draws));
    }

    /// <summary>The node's value for an individual whom just these events befall.</summary>
    private Node Where(Node node, WithinCluster[] operands, Func<IndividualSource, bool> befalls) => graph.Apply(
        node.Operation,
        Array.ConvertAll(operands, operand =>
            operand is TwoValued two ? (befalls(two.Event) ? two.With : two.Without) : ((Shared)operand).Value));

    /// <summary>A uniform is below a threshold past 1 always, and below a negative one never.</summary>
    private TwoValued Indicator(Node node, Node threshold, ImmutableHashSet<Node> draws)
    {
        Node risk = graph.Apply(Operation.Max, graph.Apply(Operation.Min, threshold, one), zero);
        return new TwoValued(new IndividualSource(node, risk, draws), zero, one);
    }

    private Affine AsAffine(WithinCluster form, Node user)
    {
        switch (form)
        {
            case Affine affine:
                return affine;
            case Shared shared:
                return new Affine(shared.Value, []);
            case TwoValued two:
                Event ??= two.Event;
                Require(Event == two.Event, two.Event.Origin, "draws a second bernoulli() for each individual");
                return new Affine(two.Without, Only(two.Event, graph.Apply(Operation.Subtract, two.With, two.Without)));
            default:
                throw user.Operation == Operation.Less
                    ? Refusal(user, "has a risk that varies within clusters")
                    : Refusal(((Chance)form).Draw, "draws a uniform value for each individual");
        }
    }

    private static ImmutableDictionary<IndividualSource, Node> Only(IndividualSource source, Node loading) =>
        ImmutableDictionary<IndividualSource, Node>.Empty.Add(source, loading);

    private void Require(bool holds, Node node, string fault)
    {
        if (!holds)
        {
            throw Refusal(node, fault);
        }
    }

    private ScenarioMistake Refusal(Node node, string fault) => Obstacle.At(model, node, fault);
}
