using Crt.Kernels;
using static Crt.WithinCluster;

namespace Crt;

/// <summary>
/// Draws the sources' means as block values: an event's from a binomial count, and a normal's first over the
/// population, where mean() asks for that. Normal means are independent of the cross-products, so any function of them
/// may be a loading.
/// </summary>
/// <param name="model">The scenario.</param>
/// <param name="graph">Receives the nodes.</param>
/// <param name="sample">How many of a block's individuals are analyzed.</param>
internal sealed class SourceMeans(ScenarioModel model, Graph graph, Node sample)
{
    private readonly Dictionary<IndividualSource, Node> overPopulation = [], overSample = [];
    private Node? events, share;

    private Node Everybody => model.Population > 0 ? graph.Constant(model.Population) : model.Size;

    /// <summary>The individuals that mean() averages over, or 1 if there are none.</summary>
    private Node Population => field ??= AtLeastOne(Everybody);

    private Node Sample => field ??= AtLeastOne(sample);

    /// <summary>The variance of a standard normal's mean over the sample.</summary>
    private Node Variance => field ??= Inverse(Sample);

    private Node Sd => field ??= graph.Apply(Operation.Sqrt, Variance);

    /// <summary>About the mean of its population of P, a sample's mean has variance 1 / N - 1 / P.</summary>
    private Node SdAboutPopulation =>
        field ??= graph.Apply(Operation.Sqrt, graph.Apply(Operation.Subtract, Variance, Inverse(Population)));

    public Node OverPopulation(Affine form) => At(form, OverPopulation);

    /// <summary>Call it once every mean over the population has been asked for.</summary>
    public Node OverSample(Affine form) => At(form, OverSample);

    /// <summary>E (1 - E / N), for E events.</summary>
    public Node SumOfSquares(IndividualSource source) => graph.Apply(
        Operation.Multiply, Events(source), graph.Apply(Operation.Subtract, graph.Constant(1), Share(source)));

    private Node At(Affine form, Func<IndividualSource, Node> mean) => form.Terms.Aggregate(
        form.Intercept,
        (sum, term) => graph.Apply(Operation.Add, sum, graph.Apply(Operation.Multiply, term.Value, mean(term.Key))));

    private Node OverSample(IndividualSource source)
    {
        if (!overSample.TryGetValue(source, out Node? mean))
        {
            overSample[source] = mean = source.IsEvent ? Share(source) : NormalSampleMean(source);
        }

        return mean;
    }

    private Node NormalSampleMean(IndividualSource source)
    {
        // The source's own stream gives its mean over the population. A normal makes no second attempt, so that is free.
        Node Deviation(Node sd) => graph.Apply(
            Operation.Multiply,
            graph.DrawFrom(source.Origin.Stream + Generator.Attempt, Operation.Normal, Extent.Block),
            sd);
        return !overPopulation.TryGetValue(source, out Node? center) ? Deviation(Sd)
            : Everybody == sample ? center
            : graph.Apply(Operation.Add, center, Deviation(SdAboutPopulation));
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
        graph.DrawFrom(source.Origin.Stream, Operation.Normal, Extent.Block),
        graph.Apply(Operation.Sqrt, Population));

    private Node PopulationShare(IndividualSource source)
    {
        if (Everybody == sample)
        {
            return Share(source);
        }

        Node unobserved = graph.Apply(Operation.Subtract, Everybody, sample);
        Node others = graph.DrawFrom(
            Generator.UnobservedEventStream, Operation.Binomial, Extent.Block, unobserved, source.Risk!);
        return graph.Apply(Operation.Divide, graph.Apply(Operation.Add, Events(source), others), Population);
    }

    private Node Events(IndividualSource source) =>
        events ??= graph.DrawFrom(Generator.EventStream, Operation.Binomial, Extent.Block, sample, source.Risk!);

    private Node Share(IndividualSource source) =>
        share ??= graph.Apply(Operation.Divide, Events(source), Sample);

    private Node Inverse(Node count) => graph.Apply(Operation.Divide, graph.Constant(1), count);

    private Node AtLeastOne(Node count) => graph.Apply(Operation.Max, count, graph.Constant(1));
}
