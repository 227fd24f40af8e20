using Crt.Kernels;

namespace Crt;

/// <summary>Sends a trial with missing outcomes through the weighting kernels, and reads their results.</summary>
internal sealed class WeightedEffect
{
    private readonly Trial trial;

    /// <summary>
    /// Every row, with the covariates filled in over them all. Each row's number stands in for its outcome, so that
    /// none is dropped, and says where it came from.
    /// </summary>
    private readonly Trial all;

    private readonly AnalysisOptions options;
    private readonly WaldInference inference;
    private readonly OuterJackknife jackknife;
    private readonly Findings findings;

    private WeightedEffect(Trial trial, AnalysisOptions options, Findings findings)
    {
        (this.trial, this.options, this.findings) = (trial, options, findings);
        TrialData data = trial.Incomplete!;
        all = Trial.Create(data with { Outcome = [.. data.Outcome.Select((_, row) => (double)row)] }).OrThrow();
        inference = new WaldInference(options);
        jackknife = OuterJackknife.Of(all);
    }

    public static Findings Fit(Trial trial, AnalysisOptions options, CancellationToken cancellation)
    {
        var findings = new Findings(options.Estimators.Length);
        bool Run() => new WeightedEffect(trial, options, findings).Run(cancellation);
        if (Result<bool>.Catching(Run) is Refusal<bool> no)
        {
            Array.Fill(findings.Results, no.Problem);
        }

        return findings;
    }

    public static void RequireFeasible(int covariates, double rows, int units) => Limits.Require(
        Math.Pow(covariates + 2, 2) * rows * units <= Limits.WeightingWork,
        $"Weighting for missing outcomes refits every row for each cluster, so rows times clusters times "
            + $"the square of the columns is limited to {Limits.WeightingWork:0e0}. Use fewer covariates.");

    private bool Run(CancellationToken cancellation)
    {
        RequireFeasible(all.Covariates.Length, all.Outcome.Length, jackknife.Units);
        double[] outcome = [.. all.Outcome.Select(row => trial.Incomplete!.Outcome[(int)row])];
        TrialRows rows = all.Rows with { Columns = [.. all.Rows.Columns[..^1], outcome] };
        var source = new IncompleteRows(rows, options.Family);
        FitSettings settings = options.Settings(all.IsStratified);
        settings.Models.IsWeighted = true;
        settings.Flags |= FitFlags.Details | FitFlags.LogLikelihood;
        settings.IccCutoff = ModelFits.IccCutoff(options);
        Limits.RequireRoom(source.WorkspaceLength(settings), settings, all.Clusters.Length, all.Covariates.Length);

        Trial observed = Trial.Create(all.ToData() with { Outcome = [.. outcome], Strata = [] }).OrThrow();
        Result<Estimate>[] models = [.. options.Estimators.Select(each => WorkingModel(observed, each, cancellation))];
        options.Backend.Fit(source, settings, (_, found) =>
        {
            for (int slot = 0; slot < models.Length; slot++)
            {
                findings.Results[slot] =
                    models[slot] is Success<Estimate> model ? Read(model.Value, found, slot) : models[slot];
            }
        }, cancellation);
        return true;
    }

    /// <summary>
    /// The model as the user knows it, without the strata, for its coefficients. CR3 is the cheapest variance that any
    /// estimable linear model has.
    /// </summary>
    private Result<Estimate> WorkingModel(Trial observed, Estimator estimator, CancellationToken cancellation)
    {
        AnalysisOptions plain = options with
        {
            Estimators = [estimator],
            Variance = options.IsGeneralized(estimator) ? Variance.Model : Variance.Cr3,
            Estimand = Estimand.Coefficient,
            Scale = EffectScale.Difference,
            Alternative = Alternative.TwoSided,
            Margin = default,
            Recommend = false,
            IccInterval = false,
            MarginalIntervals = false,
        };
        Findings found = ModelFits.Of([observed], plain, cancellation)[0];
        findings.Dropped.AddRange(found.Dropped);
        return found.Results[0];
    }

    private Result<Estimate> Read(Estimate working, TrialResults found, int slot)
    {
        FitResult fit = found.Result(slot);
        if (fit.Status == FitStatus.RefitFailed)
        {
            findings.Culprits.Add((working.Estimator, all.Clusters[(int)fit[Field.Culprit] - 1]));
        }

        if (fit.Status != FitStatus.Ok)
        {
            return Failures.Explain(fit.Status);
        }

        double[] details = found.Weighting(slot);
        findings.Weighting = new WeightingFacts(
            all.NoteDetails,
            details[WeightedDetail.LargestWeight],
            (int)details[WeightedDetail.ExtremeObserved],
            (int)details[WeightedDetail.ExtremeMissing],
            WeightedDetail.ExtremeWeight,
            new WeightedRows(trial, all.Clusters, jackknife.OmitsStrata));

        // The effect were the treated arm's missing outcomes higher by a shift. A unit of -1 leaves nothing out.
        double Average(int unit, int place) =>
            details[WeightedDetail.Averages + (1 + unit) * WeightedDetail.Stride + place];
        double Effect(int unit, double shift) => Contrasts<Lane1>.Of(
            options.Scale,
            0,
            Average(unit, WeightedDetail.Control),
            Average(unit, WeightedDetail.Treated) + shift * Average(unit, WeightedDetail.Unseen)).Value;
        double se = fit.StandardError, df = fit.DegreesOfFreedom, unseen = Average(-1, WeightedDetail.Unseen);
        Wald Shifted(double shift) =>
            inference.Of(Effect(-1, shift), jackknife.StandardError(unit => Effect(unit, shift)), df);

        Wald wald = inference.Of(fit.Estimate, se, df);
        (double control, double treated) = (fit[Field.ControlMean], fit[Field.TreatedMean]);
        Dictionary<string, double> influence =
            all.Clusters.Select(cluster => cluster.Id).Zip(found.Influence(slot, all.Clusters.Length)).ToDictionary();
        return working with
        {
            Value = options.Natural(wald.Estimate),
            StandardError = se,
            DegreesOfFreedom = wald.DegreesOfFreedom,
            OwnDegreesOfFreedom = df,
            Interval = wald.Interval,
            PValue = wald.PValue,
            Recommended = options.Recommend && options.Variance == Variance.Robust
                ? inference.Recommended(wald, Variance.Jackknife, se, df)
                : default(Maybe<RecommendedInterval>),
            VarianceReduction = default,
            Marginal = default,
            Components = working.Components.Map(_ => EstimateReader.Components(options.Family, fit)),
            Influence = [.. trial.Clusters.Select(cluster => influence[cluster.Id])],
            Standardized = new StandardizedMeans(
                control,
                treated,
                inference.SizeTest(fit[Field.SizeContrast], Math.Sqrt(fit[Field.SizeVariance]), se, df)),
            PredictedUnseen = unseen > 0 ? Average(-1, WeightedDetail.Predicted) / unseen : 0,
            TippingPoint = unseen > 0 && wald.PValue < options.Alpha
                ? TippingPoint(Shifted, Math.Abs(treated - control) + se)
                : default(Maybe<double>),
        };
    }

    /// <summary>The shift nearest to 0 at which the interval reaches the effect that is tested, by bisection.</summary>
    private double TippingPoint(Func<double, Wald> shifted, double guess)
    {
        int side = Math.Sign(shifted(0).Estimate - options.NullEffect);
        bool Excludes(double shift) =>
            shifted(shift) is var wald && side * (wald.Estimate - options.NullEffect) > wald.HalfWidth;
        (double inner, double outer) = (0, -side * guess);
        while (Excludes(outer))
        {
            (inner, outer) = (outer, 2 * outer);
        }

        for (int step = 0; step < 50; step++)
        {
            double middle = (inner + outer) / 2;
            (inner, outer) = Excludes(middle) ? (middle, outer) : (inner, middle);
        }

        return outer;
    }
}
