using Crt.Kernels;
using static Crt.WithinCluster;

namespace Crt;

/// <summary>
/// Draws the sources' means as cluster values: an event's from a binomial count, and a normal's over the population
/// where mean() asks for it. Normal means are independent of the cross-products, so any function of them may be a
/// loading.
/// </summary>
/// <param name="model">The scenario.</param>
/// <param name="graph">Receives the nodes.</param>
/// <param name="sample">How many of a cluster's individuals are analyzed.</param>
internal sealed class SourceMeans(ScenarioModel model, Graph graph, Node sample)
{
    private readonly Dictionary<IndividualSource, Node> overPopulation = [];
    private Node? events, share;

    /// <summary>The individuals that mean() averages over, or 1 if there are none.</summary>
    public Node Population => field ??= AtLeastOne(Everybody);

    private Node Everybody => model.Population > 0 ? graph.Constant(model.Population) : model.Size;

    /// <summary>Whether a normal's mean over the population has been drawn.</summary>
    public bool IsAveraged(IndividualSource source) => !source.IsEvent && overPopulation.ContainsKey(source);

    public Node OverPopulation(Affine form) => At(form, OverPopulation);

    /// <summary>The sample's mean, as far as it is known before the kernels draw the normals' means.</summary>
    public Node Center(Affine form) =>
        At(form, source => source.IsEvent ? Share(source) : overPopulation.GetValueOrDefault(source));

    /// <summary>E (1 - E / N), for E events.</summary>
    public Node SumOfSquares(IndividualSource source) => graph.Apply(
        Operation.Multiply, Events(source), graph.Apply(Operation.Subtract, graph.Constant(1), Share(source)));

    private Node At(Affine form, Func<IndividualSource, Node?> mean)
    {
        Node sum = form.Intercept;
        foreach ((IndividualSource source, Node loading) in form.Terms)
        {
            if (mean(source) is { } value)
            {
                sum = graph.Apply(Operation.Add, sum, graph.Apply(Operation.Multiply, loading, value));
            }
        }

        return sum;
    }

    private Node OverPopulation(IndividualSource source)
    {
        if (!overPopulation.TryGetValue(source, out Node? mean))
        {
            overPopulation[source] = mean = source.IsEvent ? PopulationShare(source) : NormalMean(source);
        }

        return mean;
    }

    private Node NormalMean(IndividualSource source) => graph.Apply(
        Operation.Divide,
        graph.DrawFrom(source.Origin.Stream, Operation.Normal, Extent.Cluster),
        graph.Apply(Operation.Sqrt, Population));

    private Node PopulationShare(IndividualSource source)
    {
        if (Everybody == sample)
        {
            return Share(source);
        }

        Node unobserved = graph.Apply(Operation.Subtract, Everybody, sample);
        Node others = graph.DrawFrom(
            Generator.UnobservedEventStream, Operation.Binomial, Extent.Cluster, unobserved, source.Risk!);
        return graph.Apply(Operation.Divide, graph.Apply(Operation.Add, Events(source), others), Population);
    }

    private Node Events(IndividualSource source) =>
        events ??= graph.DrawFrom(Generator.EventStream, Operation.Binomial, Extent.Cluster, sample, source.Risk!);

    private Node Share(IndividualSource source) =>
        share ??= graph.Apply(Operation.Divide, Events(source), AtLeastOne(sample));

    private Node AtLeastOne(Node count) => graph.Apply(Operation.Max, count, graph.Constant(1));
}
