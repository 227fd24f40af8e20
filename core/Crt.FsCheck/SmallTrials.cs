using FsCheck;
using FsCheck.Fluent;

namespace Crt.Testing;

/// <summary>
/// Makes and shrinks trials of short numbers. A row is its cluster, its covariates and its outcome; odd clusters are
/// treated.
/// </summary>
internal static class SmallTrials
{
    private static readonly AnalysisOptions Everything = new() { Estimators = AnalysisOptions.AllEstimators };

    public static Gen<SmallTrial> Any() =>
        Valid(
            from covariates in Gen.Choose(0, 2)
            from m in Gen.Choose(8 + covariates, 14)
            from equal in Gen.Elements(0, 0, 0, 2, 5)
            from spread in Gen.Elements(0, 1, 3)
            from slope in Gen.Choose(-2, 2)
            from clusters in Gen.CollectToArray(Enumerable.Range(0, m), i =>
                from size in equal > 0 ? Gen.Constant(equal) : Gen.Choose(1, 6)
                from shift in Number(5).ArrayOf(covariates + 1)
                from rows in Number(5).ArrayOf(covariates + 1).ArrayOf(size)
                let id = 2 * i + (i % 5 is 1 or 3 || i == 7 ? 1 : 0)
                select rows.Select(noise => Row(id, noise, shift, spread, slope)))
            select clusters.SelectMany(rows => rows).ToArray());

    public static Gen<SmallTrial> WithConflictingSlopes() => Valid(
        from m in Gen.Choose(8, 14)
        from between in Gen.Choose(3, 8)
        from within in Gen.Choose(-2, 1)
        from reach in Gen.Elements(0.3, 0.45, 0.6, 0.8)
        from clusters in Gen.CollectToArray(Enumerable.Range(0, m), id =>
            from size in Gen.Choose(2, 7)
            from center in Number(2.5)
            from rows in Gen.Zip(Number(reach), Number(1.5)).ArrayOf(size)
            select rows.Select(row =>
                new[] { id, center + row.Item1, between * center + within * row.Item1 + row.Item2 }))
        select clusters.SelectMany(rows => rows).ToArray());

    /// <summary>Without a covariate, a cluster or a row, or with one number made whole or zero.</summary>
    public static IEnumerable<SmallTrial> Shrink(SmallTrial trial)
    {
        TrialData data = trial.Data;
        List<string> labels = [.. data.Clusters.Distinct()];
        double[] Numbers(double y, int row) =>
        [
            2 * labels.IndexOf(data.Clusters[row]) + (data.Treated[row] ? 1 : 0),
            .. trial.Trial.Covariates.Select(x => x.Values[row]),
            y,
        ];
        double[][] rows = [.. data.Outcome.Select(Numbers)];
        static double[] Without(double[] row, int c) => [.. row[..c], .. row[(c + 1)..]];
        static double[] Replaced(double[] row, int c, double value) => [.. row[..c], value, .. row[(c + 1)..]];
        IEnumerable<double[][]> Simplified(Func<double, double> simplify) =>
            from r in Enumerable.Range(0, rows.Length)
            from c in Enumerable.Range(1, rows[0].Length - 1)
            where simplify(rows[r][c]) != rows[r][c]
            select rows.Select((row, other) => other == r ? Replaced(row, c, simplify(row[c])) : row).ToArray();
        return Enumerable.Range(1, rows[0].Length - 2).Select(c => Array.ConvertAll(rows, row => Without(row, c)))
            .Concat(rows.Select(row => row[0]).Distinct().Select(id => Array.FindAll(rows, row => row[0] != id)))
            .Concat(rows.Select(gone => Array.FindAll(rows, row => row != gone)))
            .Concat(Simplified(_ => 0)).Concat(Simplified(Math.Round))
            .Select(Build).OfType<SmallTrial>();
    }

    /// <summary>The last of the row's noise, and of its cluster's shift, is the outcome's.</summary>
    private static double[] Row(int id, double[] noise, double[] shift, int spread, int slope) =>
    [
        id,
        .. noise[..^1].Select((x, c) => x + shift[c]),
        noise[^1] + spread * shift[^1] + slope * (1 + id % 2) * noise[..^1].Sum(),
    ];

    private static Gen<double> Number(double reach) =>
        Gen.Choose(-100, 100).Select(percent => Math.Round(reach * percent / 100, reach < 2 ? 2 : 1));

    private static Gen<SmallTrial> Valid(Gen<double[][]> rows) =>
        rows.Select(Build).Where(trial => trial is not null).Select(trial => trial!);

    /// <summary>Null unless each arm has clusters to spare and no estimator fails or loses a covariate.</summary>
    private static SmallTrial? Build(double[][] rows)
    {
        IEnumerable<double> Column(int c) => rows.Select(row => Math.Round(row[c], 2) + 0.0);
        int covariates = rows[0].Length - 2;
        IEnumerable<string> clusters = rows.Select(row => Invariant($"c{row[0]}"));
        TrialData data = TrialData.Of(clusters, rows.Select(row => row[0] % 2 == 1), Column(covariates + 1));
        data = Enumerable.Range(1, covariates).Aggregate(
            data with { OutcomeName = "y" }, (more, c) => more.WithCovariate(Invariant($"x{c}"), Column(c)));
        return Trial.Create(data).Bind(trial => trial.Analyze(Everything)) is Success<Analysis> { Value: var analysis }
            && analysis.Trial.Clusters.CountBy(cluster => cluster.Treated).All(arm => arm.Value >= covariates + 3)
            && analysis.Estimates.Length == Everything.Estimators.Length
            && analysis.Estimates[8].Coefficients.Length == 2 * covariates + 2
            && analysis.Estimates[9].Coefficients.Length
                == 2 * covariates + (analysis.Trial.Clusters.DistinctBy(cluster => cluster.Size).Count() > 1 ? 4 : 2)
            ? new SmallTrial(analysis.Trial)
            : null;
    }
}
