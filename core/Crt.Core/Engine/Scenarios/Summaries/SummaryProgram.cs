using Crt.Kernels;
using static Crt.WithinCluster;

namespace Crt;

/// <summary>
/// Compiles a scenario to a program without individual values, from which the kernels draw the summaries.
/// </summary>
internal static class SummaryProgram
{
    /// <summary>The program, or as a problem's message the expression that rules it out.</summary>
    public static Result<ScenarioProgram> Of(ScenarioModel model)
    {
        try
        {
            return Write(model);
        }
        catch (ScenarioMistake obstacle)
        {
            return new Problem(Cause.InvalidOption, obstacle.Message);
        }
    }

    private static ScenarioProgram Write(ScenarioModel model)
    {
        Graph graph = model.Graph.Branch();
        Node? observed = model.Observed is null ? null : Thinning.Count(model, graph, model.Observed);
        var means = new SourceMeans(model, graph, observed ?? model.Size);
        var forms = new AffineForms(model, graph, means, model.Columns);
        Affine[] columns = [.. model.ColumnOrder.Select(place => forms.Of(model.Columns[place]))];
        IndividualSource[] sources =
        [
            .. columns
                .SelectMany(column => column.Loadings.Keys)
                .Distinct()
                .OrderBy(source => (!source.IsEvent, source.Origin.Id)),
        ];
        Dictionary<IndividualSource, int> numbers =
            sources.Index().ToDictionary(source => source.Item, source => source.Index);
        int PlaceOf(int row, IndividualSource source) => row * sources.Length + numbers[source];
        (int Place, Node Value)[] loadings =
        [
            .. columns
                .SelectMany((column, row) => column.Terms.Select(term => (PlaceOf(row, term.Key), term.Value)))
                .OrderBy(loading => !loading.Value.IsConstant),
        ];
        (int, Node)[] averages = [.. model.ColumnOrder.Zip(columns.Select(means.OverSample))];
        Node[] squares = [.. sources.Where(source => source.IsEvent).Select(means.SumOfSquares)];

        var writer = new ProgramWriter(model, graph, [.. averages, .. loadings], observed, squares);
        return writer.Program with
        {
            Shape = writer.Program.Shape with
            {
                Route = Route.Summaries,
                TypicalRows = Math.Max(1, sources.Length),
                Sources = new SourceShape
                {
                    Count = sources.Length,
                    Events = squares.Length,
                    EventSquares = writer.Kept.FirstOrDefault(),
                    ConstantLoadings = loadings.Count(loading => loading.Value.IsConstant),
                    Loadings = loadings.Length,
                    DrawnLoadings = loadings.Count(loading => loading.Value.UsesDraws),
                },
            },
        };
    }
}
