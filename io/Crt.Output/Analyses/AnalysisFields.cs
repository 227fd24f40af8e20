using static Crt.Output.Field<Crt.Output.AnalysisRow>;

namespace Crt.Output;

/// <summary>The fields of the <c>results</c> of <c>crt analyze</c>. A new result is one line here.</summary>
internal sealed class AnalysisFields(TrialTable table, AnalysisOptions options)
{
    private readonly bool isFamily = AnalysisRow.HasSeveralTests(table);

    public static Rows Coefficients(ImmutableArray<Coefficient> coefficients)
    {
        // A covariate may itself be called "treatment".
        HashSet<string> taken = [];
        string Free(string name) => taken.Add(name) ? name : Free(name + "_");
        return Rows.Of(
            [.. coefficients.Select(term => term with { Name = Free(term.Name) })],
            [new("term", (Coefficient term) => term.Name), new("estimate", term => term.Value)]);
    }

    public static Rows? Losses(Trial? trial) => trial is null ? null : Rows.Of<(string Arm, ArmLosses Lost)>(
        [("control", trial.ControlLosses), ("treated", trial.TreatedLosses)],
        [
            new("arm", arm => arm.Arm),
            new("missingOutcome", arm => arm.Lost.MissingOutcome),
            new("missingCovariate", arm => arm.Lost.MissingCovariate),
            new("clusters", arm => arm.Lost.Clusters.ToArray()),
        ]);

    /// <param name="influence">Whether each cluster's influence is wanted. A batch never has it.</param>
    public Field<AnalysisRow>[] All(bool influence) =>
    [
        .. If(table.IsGrouped, [new("group", row => row.Part.Group, Layout.Label)]),
        .. If(table.OutcomeNames.Length > 1, [new("outcome", row => row.Part.Outcome, Layout.Label)]),
        .. If(table.Contrasts.Length > 1, [new("contrast", row => row.Part.Contrast, Layout.Label)]),
        .. If(isFamily, [new("losses", row => Losses(row.Trial), Layout.Map)]),
        .. If(isFamily || table.IsGrouped,
        [
            new("clusters", row => row.Trial is null ? null : (int?)row.Part.Clusters.Length),
            new("individuals", row => row.Trial?.Individuals),
        ]),
        new("estimator", row => Names.Of(row.Estimator), Layout.Label),
        new("estimate", row => Effect(row.Estimate?.Value)),
        .. Test(row => row.Own),
        .. If(options.IsOnLinkScale,
        [
            new("ratio", row => row.Estimate?.Value),
            new("ratioLow", row => row.Own?.Interval.Low),
            new("ratioHigh", row => row.Own?.Interval.High),
            new("ratioKind", row => Methods.RatioKind(row.Estimator)),
            new("controlMean", row => row.Marginal?.ControlMean),
            new("treatedMean", row => row.Marginal?.TreatedMean),
            .. Contrast("meanDifference", row => row.Marginal?.Difference),
            .. Contrast("meanRatio", row => row.Marginal?.Ratio.OrNull()),
        ]),
        .. If(options.Estimators.Any(options.IsGeneralized),
        [
            new("variance", row => Names.Of(options.VarianceOf(row.Estimator))),
            new("workingCorrelation", row => row.Estimate?.WorkingCorrelation),
        ]),
        new("pvr", row => row.Estimate?.VarianceReduction),
        new("sigma2", row => options.Family == Family.Gaussian ? row.Components?.Sigma2 : null),
        new("tau2", row => row.Components?.Tau2),
        new("icc", row => row.Components?.Icc),
        .. If(options.IccInterval,
            [new("iccLow", row => row.IccInterval?.Low), new("iccHigh", row => row.IccInterval?.High)]),
        new("logLik", row => row.Components?.LogLikelihood),
        new("boundary", row => row.Components?.Boundary),
        .. If(options.Permutations > 0,
        [
            new("permutationP", row => row.Permutation?.PValue),
            new("permutationCiLow", row => Effect(row.Permutation?.Interval.Low)),
            new("permutationCiHigh", row => Effect(row.Permutation?.Interval.High)),
            new("permutationAssignments", row => row.Permutation?.Assignments),
            new("permutationExact", row => row.Permutation?.Exact),
        ]),
        .. If(options.Space.HasValue, [new("permutationSpace", options.Space.OrNull()?.Fingerprint)]),
        .. If(options.Estimand != Estimand.Coefficient,
        [
            new("controlMean", row => row.Means?.ControlMean),
            new("treatedMean", row => row.Means?.TreatedMean),
            new("informativeSizeContrast", row => row.SizeTest?.Contrast),
            new("informativeSizeSe", row => row.SizeTest?.StandardError),
            new("informativeSizeP", row => row.SizeTest?.PValue),
        ]),
        .. If(options.MissingOutcomes == MissingOutcomes.Weight,
            [new("tippingPoint", row => row.Estimate?.TippingPoint)]),
        new("interactionP", row => row.Subgroups?.InteractionP) { IsIn = row => row.Subgroups is not null },
        new("subgroups", row => Levels(row.Subgroups!), Layout.List) { IsIn = row => row.Subgroups is not null },
        new("status", row => row.Status),
        new("message", row => row.Problem?.Phrase, Layout.Words),
        .. If(options.Recommend,
        [
            Group("recommended", row => row.Recommended, Layout.Appendix,
            [
                new("variance", row => Names.Of(row.Recommendation!.Variance)),
                .. Test(row => row.Recommended),
                new("differs", row => row.Recommendation!.Differs),
            ]),
        ]),
        new("coefficients", row => row.Estimate is { } found ? Coefficients(found.Coefficients) : null, Layout.Map),
        .. If(influence && !table.IsGrouped,
            [new("influence", row => Influence(row), Layout.Map) { IsIn = row => row.Trial is not null }]),
        .. Methods.HypothesisFields<AnalysisRow>(options, Layout.Context),
    ];

    private static Rows? Influence(AnalysisRow row) => row.Estimate is { Influence: [_, ..] values }
        ? new(values.Length, [new("cluster", i => row.Trial!.Clusters[i].Id), new("influence", i => values[i])])
        : null;

    private static Field<AnalysisRow>[] Contrast(string name, Func<AnalysisRow, MarginalContrast?> contrast) =>
    [
        new(name, row => contrast(row)?.Value),
        new(name + "Se", row => contrast(row)?.StandardError),
        new(name + "Low", row => contrast(row)?.Interval.Map(interval => interval.Low)),
        new(name + "High", row => contrast(row)?.Interval.Map(interval => interval.High)),
    ];

    private Field<AnalysisRow>[] Test(Func<AnalysisRow, Inference?> test) =>
    [
        new("se", row => test(row)?.StandardError),
        new("df", row => test(row)?.DegreesOfFreedom),
        new("ciLow", row => Effect(test(row)?.Interval.Low)),
        new("ciHigh", row => Effect(test(row)?.Interval.High)),
        new("pValue", row => test(row)?.PValue),
        .. If(isFamily, [new("pHolm", row => test(row)?.HolmP)]),
        .. If(options.Side != 0, [new("conclusion", row => Hypothesis.Conclusion(options, test(row)))]),
    ];

    private Rows Levels(SubgroupAnalysis subgroups) => Rows.Of(subgroups.Effects,
    [
        new("level", level => level.Level),
        new("estimate", level => Effect(level.Value)),
        new("se", level => level.StandardError),
        new("df", level => level.DegreesOfFreedom),
        new("ciLow", level => Effect(level.Interval.Low)),
        new("ciHigh", level => Effect(level.Interval.High)),
    ]);

    /// <summary>A logistic or Poisson coefficient is written on the link's scale, like its standard error.</summary>
    private double? Effect(double? value) => value is { } ratio && options.IsOnLinkScale ? Math.Log(ratio) : value;
}
