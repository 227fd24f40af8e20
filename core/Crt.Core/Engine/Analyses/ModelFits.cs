using Crt.Kernels;

namespace Crt;

/// <summary>Sorts trials into groups that can share lanes, and sends each group through the kernels.</summary>
internal sealed class ModelFits(AnalysisOptions options, CancellationToken cancellation)
{
    private readonly Dictionary<Kind, List<(KernelTrial Trial, Findings Findings)>> groups = [];

    /// <summary>Fits every estimator of the options, which have been checked, to every trial.</summary>
    public static Findings[] Of(Trial[] trials, AnalysisOptions options, CancellationToken cancellation)
    {
        var fits = new ModelFits(options, cancellation);
        Part[] whole = fits.Parts(absorbing: false), absorbing = fits.Parts(absorbing: true);
        Findings[] findings = Array.ConvertAll(trials, _ => new Findings(options.Estimators.Length));
        foreach ((Trial trial, Findings found) in trials.Zip(findings))
        {
            KernelTrial compact = KernelTrial.Compact(trial);
            foreach (Part part in compact.Absorbed is null ? whole : absorbing)
            {
                fits.Add(part.Absorbs || compact.Absorbed is null ? compact : KernelTrial.Whole(trial), part, found);
            }
        }

        foreach ((Kind kind, List<(KernelTrial, Findings)> members) in fits.groups)
        {
            fits.Fit(kind, members);
        }

        return findings;
    }

    public static double IccCutoff(AnalysisOptions options) =>
        options.IccInterval ? Math.Pow(ReferenceDistribution.NormalCritical(options.Level), 2) : 0;

    /// <summary>Linear models are fitted apart from a GEE, whose workspace and limits they do not share.</summary>
    private Part[] Parts(bool absorbing) =>
    [
        .. options.Estimators
            .GroupBy(each => (Iterates: options.IsGeneralized(each), Absorbs: absorbing && options.CanAbsorb(each)))
            .Select(same => new Part(options with { Estimators = [.. same] }, same.Key.Iterates, same.Key.Absorbs)),
    ];

    private void Add(KernelTrial trial, Part part, Findings found)
    {
        FitFlags extras = part.Costs.Affordable(trial, found);
        var kind = new Kind(part, trial.Covariates, trial.Trial.FurtherEffects, trial.Trial.IsStratified, extras);
        if (part.Costs.PastRefitLimit(trial.Trial) is { } problem)
        {
            Refuse(part, found, problem);
        }
        else if (!groups.TryGetValue(kind, out List<(KernelTrial, Findings)>? members))
        {
            groups[kind] = [(trial, found)];
        }
        else
        {
            members.Add((trial, found));
        }
    }

    private void Fit(Kind kind, List<(KernelTrial Trial, Findings Findings)> members)
    {
        AnalysisOptions own = kind.Part.Options;
        FitSettings settings = members[0].Trial.Settings(own);
        settings.Flags |= kind.Extras | FitFlags.Details | FitFlags.LogLikelihood;
        settings.Flags |= kind.FurtherEffects > 0 && own.Variance == Variance.Cr2 ? FitFlags.SandwichParts : FitFlags.None;
        settings.FurtherEffects = kind.FurtherEffects;
        settings.IccCutoff = IccCutoff(own);
        int unadjusted = -1;
        if (!kind.Part.Iterates && kind.FurtherEffects == 0)
        {
            // The unadjusted model is fitted in any case, for the reduction in variance.
            settings.Models = settings.Models.With(Model.Of(Estimator.MixedUnadjusted));
            settings.Auxiliary = settings.Models.Count - own.Estimators.Length;
            unadjusted = settings.Models.SlotOf(Estimator.MixedUnadjusted);
        }

        var source = TrialSource.Of(
            [.. members.Select(member => member.Trial.Rows)],
            [.. members.Select(member => member.Trial.Trial.Denominators.AsMemory())],
            own.Family);
        KernelTrial largest = members.MaxBy(member => member.Trial.Trial.Clusters.Length).Trial;
        if (kind.Part.Costs.PastRoom(largest, source.WorkspaceLength(settings), settings) is not { } tooLarge)
        {
            var reader = new EstimateReader(options, own.Estimators, unadjusted);
            own.Backend.Fit(
                source, settings, (t, found) => reader.Read(members[t].Trial, found, members[t].Findings), cancellation);
        }
        else if (members.Count > 1)
        {
            // Halving finds the trials that are too large themselves, and leaves the rest in large groups.
            Fit(kind, members[..(members.Count / 2)]);
            Fit(kind, members[(members.Count / 2)..]);
        }
        else
        {
            Refuse(kind.Part, members[0].Findings, tooLarge);
        }
    }

    private void Refuse(Part part, Findings findings, Problem problem)
    {
        foreach (Estimator estimator in part.Options.Estimators)
        {
            findings.Results[options.Estimators.IndexOf(estimator)] = problem;
        }
    }

    /// <summary>Estimators that are fitted together. It is a class, so that a <see cref="Kind"/> compares it quickly.</summary>
    private sealed class Part(AnalysisOptions options, bool iterates, bool absorbs)
    {
        public AnalysisOptions Options { get; } = options;

        public bool Iterates { get; } = iterates;

        public bool Absorbs => absorbs;

        public FitCosts Costs { get; } = new(options, iterates);
    }

    /// <summary>What trials must have in common to share lanes.</summary>
    private readonly record struct Kind(Part Part, int Covariates, int FurtherEffects, bool Stratified, FitFlags Extras);
}
