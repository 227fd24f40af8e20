using Crt.Kernels;

namespace Crt;

/// <summary>Sorts trials into groups that can share lanes, and sends each group through the kernels.</summary>
internal sealed class TrialBatches
{
    private readonly AnalysisOptions options;
    private readonly EstimateReader reader;
    private readonly Findings[] findings;
    private readonly Dictionary<Kind, List<(KernelTrial Trial, Findings Findings)>> groups = [];

    private TrialBatches(AnalysisOptions options, int trials)
    {
        this.options = options;
        reader = new EstimateReader(options);
        findings = new Findings[trials];
    }

    /// <summary>Which of the estimators a group is fitted for. Those with products cannot absorb a factor.</summary>
    private enum Part
    {
        All,
        WithProducts,
        WithoutProducts,
    }

    /// <summary>Fits every estimator of the options, which have been checked, to every trial.</summary>
    public static Findings[] Fit(Trial[] trials, AnalysisOptions options, CancellationToken cancellation)
    {
        var batches = new TrialBatches(options, trials.Length);
        for (int t = 0; t < trials.Length; t++)
        {
            batches.Add(t, trials[t]);
        }

        foreach ((Kind kind, List<(KernelTrial Trial, Findings Findings)> members) in batches.groups)
        {
            batches.Fit(kind, members, cancellation);
        }

        return batches.findings;
    }

    private void Add(int number, Trial trial)
    {
        findings[number] = new Findings(options.Estimators.Length);
        KernelTrial compact = KernelTrial.Compact(trial);
        if (compact.Absorbed is null)
        {
            Add(compact, Part.All, findings[number]);
        }
        else
        {
            Add(compact, Part.WithoutProducts, findings[number]);
            Add(KernelTrial.Whole(trial), Part.WithProducts, findings[number]);
        }
    }

    private void Add(KernelTrial trial, Part part, Findings found)
    {
        if (part != Part.All && EstimatorsOf(part).IsEmpty)
        {
            return;
        }

        bool recommends = options.RecommendsCr2 && !trial.IsCostlyForCr2;
        found.SkippedRecommended |= options.RecommendsCr2 && !recommends;
        var kind = new Kind(trial.Covariates, trial.Trial.IsStratified, part, recommends);
        if (!groups.TryGetValue(kind, out List<(KernelTrial, Findings)>? members))
        {
            groups[kind] = members = [];
        }

        members.Add((trial, found));
    }

    private void Fit(Kind kind, List<(KernelTrial Trial, Findings Findings)> members, CancellationToken cancellation)
    {
        ImmutableArray<Estimator> estimators = EstimatorsOf(kind.Part);
        FitSettings settings = members[0].Trial.Settings(options with { Estimators = estimators });

        // The unadjusted model is fitted in any case, for the reduction in variance.
        settings.Models = settings.Models.With(Model.Of(Estimator.MixedUnadjusted));
        settings.Auxiliary = settings.Models.Count - estimators.Length;
        settings.Flags |= FitFlags.Details | FitFlags.LogLikelihood;
        settings.Flags |= kind.Recommends ? FitFlags.Recommended : FitFlags.None;
        settings.IccCutoff = options.IccInterval ? Math.Pow(ReferenceDistribution.NormalCritical(options.Level), 2) : 0;

        var source = new RowSource([.. members.Select(member => member.Trial.Rows)], kind.Covariates);
        int largest = members.Max(member => member.Trial.Trial.Clusters.Length);
        int workspace = new FitPlan(settings, source.Shape(largest)).Length;
        Problem? tooLarge = WorkspaceLimits.Exceeded(workspace, settings, largest, kind.Covariates);
        if (tooLarge is null)
        {
            options.Backend.Fit(source, settings, (t, found) =>
                reader.Read(members[t].Trial, estimators, settings.Models, found, members[t].Findings), cancellation);
        }
        else if (members.Count > 1)
        {
            // Halving finds the trials that are too large themselves, and leaves the rest in large groups.
            Fit(kind, members[..(members.Count / 2)], cancellation);
            Fit(kind, members[(members.Count / 2)..], cancellation);
        }
        else
        {
            foreach (Estimator estimator in estimators)
            {
                members[0].Findings.Results[options.Estimators.IndexOf(estimator)] = tooLarge;
            }
        }
    }

    private ImmutableArray<Estimator> EstimatorsOf(Part part) => part == Part.All
        ? options.Estimators
        : options.Estimators.RemoveAll(each => each.HasProducts != (part == Part.WithProducts));

    /// <summary>What trials must have in common to share lanes.</summary>
    private readonly record struct Kind(int Covariates, bool Stratified, Part Part, bool Recommends);
}
