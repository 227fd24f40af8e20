using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt;

/// <summary>A scenario compiled to give the rows that <c>generate</c> writes and a custom estimator gets.</summary>
internal sealed class RowDraw
{
    private readonly ScenarioModel model;
    private readonly ScenarioDefinition definition;
    private readonly List<string> names;
    private readonly ProgramWriter writer;
    private readonly string[] labels;

    public RowDraw(ScenarioModel model)
    {
        (this.model, definition) = (model, model.Definition);
        names =
            [.. definition.ClusterVariables.Concat(definition.IndividualVariables).Select(variable => variable.Name)];
        names.AddRange(definition.Covariates.Append(definition.Outcome).Where(name => name == "N"));
        writer = new ProgramWriter(model, names.ConvertAll(name => model[name]));
        labels = [.. Enumerable.Range(1, definition.Clusters).Select(number => Invariant($"{number}"))];
    }

    /// <summary>One replicate, whose rows carry their strata if it is <paramref name="stratified"/>.</summary>
    public Result<GeneratedTrial> Generate(long seed, int replicate, bool stratified)
    {
        GeneratedTrial Labelled(DrawnRows rows, TrialData data)
        {
            NumericCovariate Pairs() => new(
                names.Contains("pair") ? "matched.pair" : "pair",
                [.. rows.Clusters.SelectMany(cluster => Enumerable.Repeat(cluster.Stratum + 1.0, cluster.Size))]);
            return new GeneratedTrial(
                data.LabelledBy(Clusters(rows, stratified)),
                [
                    .. names.Select(name => Variable(rows, name)),
                    .. definition.Scheme == AssignmentScheme.Matched ? new[] { Pairs() } : [],
                ]);
        }

        Result<GeneratedTrial>? generated = null;
        Each(seed, replicate, 1, 1, Labelled, (_, trial) => generated = trial, CancellationToken.None);
        return generated!;
    }

    /// <summary>
    /// What <see cref="Trial.Create"/> makes of each replicate's rows, with its number: in any order, on any thread.
    /// </summary>
    public void Trials(
        long seed,
        int first,
        int count,
        bool stratified,
        int threads,
        Action<int, Result<Trial>> handle,
        CancellationToken cancellation)
    {
        Trial Assembled(DrawnRows rows, TrialData data) => TrialAssembly.Assemble(data, Clusters(rows, stratified));
        Each(seed, first, count, threads, Assembled, handle, cancellation);
    }

    private static void RequireSmall([DoesNotReturnIf(false)] bool holds) => Limits.Require(
        holds, $"A generated trial is limited to {Limits.GeneratedCells:N0} values. Use fewer clusters.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Hide(double[] outcomes, double[] observed, int replicate)
    {
        for (int row = 0; row < outcomes.Length; row++)
        {
            outcomes[row] = observed[row] switch
            {
                1 => outcomes[row],
                0 => double.NaN,
                _ => throw new ProblemException(
                    Cause.InvalidScenario,
                    $"Replicate {replicate} cannot be drawn: 'observed' must be 0 or 1, and is {observed[row]}."),
            };
        }
    }

    private void Each<T>(
        long seed,
        int first,
        int count,
        int threads,
        Func<DrawnRows, TrialData, T> make,
        Action<int, Result<T>> handle,
        CancellationToken cancellation)
    {
        int mostRows = Limits.GeneratedCells / (names.Count + 2);
        Result<SimulationPlan> planned = Result<SimulationPlan>.Catching(() =>
        {
            AnalysisOptions.Require(first >= 1, $"Replicates are numbered from 1; there is no replicate {first}.");
            var plan = new SimulationPlan(writer.Program.Shape, default, definition.Clusters, seed);
            Limits.RequireRoom(plan.Length, default, definition.Clusters, definition.Covariates.Length);
            RequireSmall(!(definition.Clusters * model.Size.Typical > mostRows));
            return plan;
        });
        if (planned is Refusal<SimulationPlan> refused)
        {
            Enumerable.Range(first, count).ToList().ForEach(replicate => handle(replicate, refused.Problem));
            return;
        }

        DrawnRows.Each(
            new ReplicateRange(writer.Program, planned.OrThrow(), first, count),
            model.Observed is null ? writer.Kept : [.. writer.Kept, writer.Program.Shape.Observed],
            mostRows,
            threads,
            (replicate, rows) => handle(replicate, Result<T>.Catching(() => make(rows, Checked(rows, replicate)))),
            cancellation);
    }

    /// <summary>The columns that are analyzed, with the missing outcomes hidden. The rows have no labels.</summary>
    private TrialData Checked(DrawnRows rows, int replicate)
    {
        RequireSmall(rows.Columns is not null);
        int broken = Array.FindIndex(
            rows.Columns, 0, names.Count, column => Vectors.Survey(column) is not ( < double.PositiveInfinity, 0));
        if (rows.Status != FitStatus.Ok || broken >= 0)
        {
            Problem problem = Failures.Explain(rows.Status);
            string where = rows.Status == FitStatus.Ok ? $" in '{names[broken]}'," : "";
            throw new ProblemException(problem.Cause, $"Replicate {replicate} cannot be drawn:{where} {problem.Phrase}.");
        }

        if (model.Observed is not null)
        {
            Hide(rows.Columns[names.IndexOf(definition.Outcome)], rows.Columns[names.Count], replicate);
        }

        return new TrialData([], [], Variable(rows, definition.Outcome).Values)
        {
            OutcomeName = definition.Outcome,
            Covariates = ImmutableArray.CreateRange(definition.Covariates, Covariate (name) => Variable(rows, name)),
        };
    }

    private NumericCovariate Variable(DrawnRows rows, string name) =>
        new(name, ImmutableCollectionsMarshal.AsImmutableArray(rows.Columns![names.IndexOf(name)]));

    /// <summary>Those that have rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Cluster> Clusters(DrawnRows rows, bool stratified)
    {
        var clusters = new List<Cluster>(labels.Length);
        for (int i = 0; i < labels.Length; i++)
        {
            if (rows.Clusters[i] is (bool treated, > 0 and int size, int stratum))
            {
                clusters.Add(new Cluster(labels[i], treated, size, stratified ? labels[stratum] : ""));
            }
        }

        return clusters;
    }
}
