using Crt.Kernels;
using static Crt.WithinCluster;

namespace Crt;

/// <summary>
/// Where outcomes go missing independently of all else that varies within a cluster, those who are left are a random
/// sample of it, of binomial size.
/// </summary>
internal static class Thinning
{
    /// <summary>How many of a cluster's individuals have an outcome.</summary>
    /// <exception cref="ScenarioMistake">They are not such a sample.</exception>
    public static Node Count(ScenarioModel model, Graph graph, Node observed)
    {
        ScenarioMistake Refusal(string fault) => Obstacle.In("observed", model.ObservedText, fault);
        bool[] ofObserved = model.Graph.Ancestors([observed]), ofColumns = model.Graph.Ancestors(model.Columns);
        IEnumerable<Node> individual = model.Graph.Nodes.Where(node => ofObserved[node.Id] && node.UsesIndividuals);
        if (individual.Any(node => ofColumns[node.Id] || node.Operation == Operation.Mean))
        {
            throw Refusal("depends on the individuals' own values");
        }

        return new AffineForms(model, graph, new SourceMeans(model, graph, model.Size), observed)[observed] switch
        {
            Shared all when IndividualSource.IsIndicator(observed) =>
                graph.Apply(Operation.Multiply, model.Size, all.Value),
            TwoValued each when IndividualSource.IsIndicator(observed) => graph.DrawFrom(
                each.Event.Draws.Min(draw => draw.Stream),
                Operation.Binomial,
                Extent.Block,
                model.Size,
                each.Event.Expected(graph, befalls => befalls ? each.With : each.Without)),
            _ => throw Refusal("is not a bernoulli() draw"),
        };
    }
}
