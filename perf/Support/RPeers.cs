namespace Crt.Perf;

/// <summary>lme4 and nlme, timed on our trials and held to our answers.</summary>
internal static class RPeers
{
    /// <summary>As a share of the standard error. Both packages stop their optimizers at about this accuracy.</summary>
    private const double Tolerance = 1e-3;

    public static string[] Packages { get; } = ["lme4", "nlme"];

    /// <summary>Seconds per trial for all the estimators, without reading or drawing the data.</summary>
    public static double Seconds(Bench bench, string package, Trial[] trials, params Estimator[] estimators)
    {
        string path = bench.At("trials.csv");
        File.WriteAllLines(
            path,
            trials.SelectMany(Rows)
                .Prepend(string.Join(',', ["trial,cluster,A,y", .. trials[0].Covariates.Select(covariate => covariate.Name)])));
        double[] reported = Programs.Numbers(
            Programs.Run("Rscript",
                ["perf/Comparisons/peers.R", package, path, .. estimators.Select(estimator => Names.Of(estimator))]));

        Estimate[] ours =
        [
            .. Trial
                .AnalyzeEach(trials, new() { Estimators = [.. estimators], Variance = Variance.Model })
                .SelectMany(analysis => analysis.OrThrow().Estimates),
        ];
        double worst = ours.Select(
                (fit, f) => (Math.Abs(reported[1 + 2 * f] - fit.Value) + Math.Abs(reported[2 + 2 * f] - fit.StandardError))
                    / fit.StandardError)
            .Aggregate(Math.Max);
        Console.Error.WriteLine($"{package} agrees on {ours.Length} estimates and SEs to {worst:0e0} of an SE.");
        return worst < Tolerance ? reported[0] : throw new InvalidOperationException($"{package} gives other answers.");
    }

    private static IEnumerable<string> Rows(Trial trial, int number)
    {
        TrialData data = trial.ToData();
        return data.Outcome.Select(
            (y, row) =>
                string.Join(
                    ',',
                    [
                        $"{number},{data.Clusters[row]},{(data.Treated[row] ? 1 : 0)},{y:R}",
                        .. trial.Covariates.Select(covariate => $"{covariate.Values[row]:R}"),
                    ]));
    }
}
