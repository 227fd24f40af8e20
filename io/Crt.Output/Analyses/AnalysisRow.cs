namespace Crt.Output;

/// <summary>What one variance makes of an estimate.</summary>
internal sealed record Inference(double StandardError, double DegreesOfFreedom, Interval Interval, double PValue)
{
    /// <summary>Present in a family of tests.</summary>
    public double? HolmP { get; init; }

    /// <summary>The p-value that a conclusion goes by.</summary>
    public double DecisiveP => HolmP ?? PValue;
}

/// <summary>One estimator's result for one group, outcome and contrast.</summary>
internal sealed record AnalysisRow(OutcomeAnalysis Part, Estimator Estimator, Estimate? Estimate, Problem? Problem)
{
    public Inference? Own { get; init; } =
        Estimate is { } own ? new(own.StandardError, own.DegreesOfFreedom, own.Interval, own.PValue) : null;

    public Inference? Recommended { get; init; } = Estimate?.Recommended.OrNull() is { } other
        ? new(other.StandardError, other.DegreesOfFreedom, other.Interval, other.PValue)
        : null;

    public Trial? Trial => (Part.Trial as Success<Trial>)?.Value;

    public string Status => Problem is null ? "ok" : Names.Of(Problem.Cause);

    public RecommendedInterval? Recommendation => Estimate?.Recommended.OrNull();

    public VarianceComponents? Components => Estimate?.Components.OrNull();

    public Interval? IccInterval => Components?.IccInterval.Map(interval => (Interval?)interval).Or(null);

    public MarginalEffects? Marginal => Estimate?.Marginal.OrNull();

    public StandardizedMeans? Means => Estimate?.Standardized.OrNull();

    public SizeTest? SizeTest => Means?.SizeTest.OrNull();

    public PermutationResult? Permutation => Estimate?.Permutation.OrNull();

    public SubgroupAnalysis? Subgroups => Estimate?.Subgroups.OrNull();

    /// <summary>A row for each part and estimator, in that order.</summary>
    public static AnalysisRow[] Of(OutcomeAnalysis[] parts, TrialTable table, AnalysisOptions options)
    {
        AnalysisRow[] rows =
        [
            .. parts.SelectMany(part => part.Results(options), (part, each) => new AnalysisRow(
                part,
                each.Estimator,
                (each.Result as Success<Estimate>)?.Value,
                (each.Result as Refusal<Estimate>)?.Problem)),
        ];
        IEnumerable<int> adjusted = Enumerable.Range(0, HasSeveralTests(table) ? rows.Length : 0);
        foreach (IEnumerable<int> family in adjusted.GroupBy(r => (rows[r].Part.Group, rows[r].Estimator)))
        {
            Inference?[] own = WithHolm([.. family.Select(r => rows[r].Own)]);
            Inference?[] recommended = WithHolm([.. family.Select(r => rows[r].Recommended)]);
            foreach ((int test, int r) in family.Index())
            {
                rows[r] = rows[r] with { Own = own[test], Recommended = recommended[test] };
            }
        }

        return rows;
    }

    public static bool HasSeveralTests(TrialTable table) => table.OutcomeNames.Length * table.Contrasts.Length > 1;

    /// <summary>An outcome that could not be tested stays in the family, as a p-value of 1.</summary>
    private static Inference?[] WithHolm(Inference?[] family)
    {
        ImmutableArray<double> adjusted =
            Holm.Adjust(family.Select(test => test?.PValue >= 0 ? test.PValue : 1)).OrThrow();
        return [.. family.Zip(adjusted, (test, p) => test?.PValue >= 0 ? test with { HolmP = p } : test)];
    }
}
