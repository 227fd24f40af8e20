namespace Crt.Output;

/// <summary>
/// One scenario at one number of clusters: a row for each of the scenario's estimators, in their order.
/// </summary>
internal sealed record PublishedBlock(string Scenario, int Clusters, double[][] Rows);

/// <summary>What an independent program gets for a cell in place of the printed value, and the likely reason.</summary>
internal sealed record KnownDifference(double Expected, string Reason);

/// <summary>
/// The figures printed in the two simulation tables of Wang, Harhay, Tong, Small, Morris and Li, "On the mixed-model
/// analysis of covariance in cluster-randomized trials", and the cells that a correct program does not reproduce.
/// </summary>
internal static class PublishedTables
{
    public const int Replicates = 10_000;

    /// <summary>The fewest replicates behind a known difference's expected value.</summary>
    public const int ExpectedReplicates = 20_000;

    private const double None = double.NaN;

    private const string Divisor = "The paper's script divides by m - 3, where the model has 4 coefficients.";
    private const string Misprint = "The other rows' printed efficiencies imply an SE of 0.50, not 0.77.";
    private const string Balance = "Probably the script's looser balance within strata.";
    private const string Unknown = "An independent program also gets 1.00 and 0.95; the cause is not known.";

    /// <summary>The columns of every row.</summary>
    public static readonly string[] Measures =
        ["bias", "empiricalSe", "meanRobustSe", "meanModelSe", "robustCoverage", "modelCoverage", "relativeEfficiency"];

    public static readonly PublishedBlock[] Blocks =
    [
        new("study1-1", 20,
        [
            [0.00, 1.08, 1.04, 1.22, 0.93, 0.97, 1.00],
            [0.00, 1.17, 1.14, 1.12, 0.93, 0.94, 0.86],
            [0.00, 1.15, 1.15, 1.11, 0.94, 0.93, 0.87],
        ]),
        new("study1-1", 200,
        [
            [0.00, 0.32, 0.33, 0.33, 0.95, 0.97, 1.00],
            [0.00, 0.35, 0.35, 0.35, 0.95, 0.95, 0.88],
            [0.00, 0.35, 0.35, 0.37, 0.95, 0.96, 0.87],
        ]),
        new("study1-2", 20,
        [
            [0.01, 1.43, 1.36, 1.57, 0.92, 0.97, 1.00],
            [0.00, 1.15, 1.11, 1.11, 0.94, 0.94, 1.55],
            [-0.01, 1.23, 1.21, 1.09, 0.93, 0.91, 1.35],
        ]),
        new("study1-2", 200,
        [
            [0.00, 0.43, 0.43, 0.48, 0.95, 0.96, 1.00],
            [0.00, 0.35, 0.34, 0.34, 0.95, 0.95, 1.55],
            [0.00, 0.37, 0.37, 0.36, 0.95, 0.94, 1.34],
        ]),
        new("study1-3", 20,
        [
            [0.01, 1.50, 1.47, 2.18, 0.93, 0.99, 1.00],
            [0.01, 1.69, 1.54, 1.54, 0.91, 0.92, 0.78],
            [0.02, 1.37, 1.42, 1.19, 0.94, 0.89, 1.19],
        ]),
        new("study1-3", 200,
        [
            [0.01, 0.46, 0.46, 0.67, 0.95, 0.99, 1.00],
            [0.01, 0.49, 0.48, 0.47, 0.95, 0.94, 0.87],
            [0.01, 0.43, 0.43, 0.39, 0.95, 0.93, 1.15],
        ]),
        new("study2-1", 20,
        [
            [0.01, 0.71, 0.73, None, 0.94, None, 1.00],
            [0.01, 0.70, 0.73, None, 0.94, None, 1.01],
            [0.01, 0.59, 0.58, None, 0.93, None, 1.42],
            [0.01, 0.71, 0.78, None, 0.96, None, 1.00],
            [0.01, 0.70, 0.78, None, 0.96, None, 1.01],
            [0.00, 0.59, 0.63, None, 0.95, None, 1.42],
        ]),
        new("study2-1", 200,
        [
            [0.00, 0.22, 0.22, None, 0.95, None, 1.00],
            [0.00, 0.22, 0.22, None, 0.95, None, 1.02],
            [0.00, 0.18, 0.18, None, 0.95, None, 1.52],
            [0.00, 0.22, 0.22, None, 0.95, None, 1.00],
            [0.00, 0.22, 0.22, None, 0.95, None, 1.02],
            [0.00, 0.18, 0.18, None, 0.95, None, 1.52],
        ]),
        new("study2-2", 20,
        [
            [0.02, 1.62, 1.71, None, 0.94, None, 1.00],
            [0.02, 1.66, 1.71, None, 0.94, None, 0.96],
            [0.02, 1.71, 1.73, None, 0.94, None, 0.90],
            [-0.01, 1.56, 1.83, None, 0.96, None, 1.08],
            [-0.01, 1.60, 1.84, None, 0.96, None, 1.03],
            [0.00, 1.70, 1.90, None, 0.96, None, 0.91],
        ]),
        new("study2-2", 200,
        [
            [-0.01, 0.77, 0.77, None, 0.97, None, 1.00],
            [0.00, 0.51, 0.54, None, 0.96, None, 0.95],
            [0.00, 0.52, 0.55, None, 0.96, None, 0.91],
            [0.00, 0.49, 0.52, None, 0.96, None, 1.03],
            [-0.01, 0.50, 0.53, None, 0.96, None, 0.98],
            [0.00, 0.52, 0.54, None, 0.96, None, 0.91],
        ]),
    ];

    /// <summary>Null for a cell that should come out as printed.</summary>
    public static KnownDifference? DifferenceAt(string scenario, int clusters, Estimator estimator, string measure) =>
        (scenario, clusters, estimator, measure) switch
        {
            ("study1-1", 200, Estimator.MixedUnadjusted, "meanModelSe") =>
                new(0.37, "The printed coverage of 0.97 itself implies a model SE of 0.37."),
            ("study1-1", 20, Estimator.MixedAncova2, "meanRobustSe") => new(1.19, Divisor),
            ("study1-2", 20, Estimator.MixedAncova2, "meanRobustSe") => new(1.25, Divisor),
            ("study1-3", 20, Estimator.MixedAncova2, "meanRobustSe") => new(1.47, Divisor),
            ("study1-2", 20, Estimator.MixedAncova1, "robustCoverage") =>
                new(0.92, "An independent program also gets 0.92; the cause is not known."),
            ("study2-2", 200, Estimator.MixedAncova1, "empiricalSe") => new(0.49, Misprint),
            ("study2-2", 200, Estimator.MixedAncova1, "meanRobustSe") => new(0.53, Misprint),
            ("study2-2", 20, Estimator.MixedAncova2, "relativeEfficiency") => new(1.02, Balance),
            ("study2-2", 20, Estimator.IndividualAncova2, "relativeEfficiency") => new(0.99, Balance),
            ("study2-2", 20, Estimator.ClusterAncova2, "relativeEfficiency") => new(0.90, Balance),
            ("study2-2", 200, Estimator.MixedAncova2, "relativeEfficiency") => new(1.00, Unknown),
            ("study2-2", 200, Estimator.IndividualAncova2, "relativeEfficiency") => new(0.95, Unknown),
            _ => null,
        };
}
