using Crt.Kernels;

namespace Crt;

/// <summary>
/// The doubly robust estimate for a trial with missing outcomes, and its jackknife, which refits both models.
/// </summary>
internal sealed class WeightedEffect
{
    /// <summary>The values in all the refits that are held at once.</summary>
    private const double BatchCells = 1e7;

    private readonly Trial trial;
    private readonly AllRows all;
    private readonly AnalysisOptions options;
    private readonly WaldInference inference;
    private readonly CancellationToken cancellation;
    private readonly ObservationModel controls, treated;
    private readonly OuterJackknife jackknife;

    private WeightedEffect(Trial trial, AnalysisOptions options, CancellationToken cancellation)
    {
        (this.trial, this.options, this.cancellation) = (trial, options, cancellation);
        all = new AllRows(trial.Incomplete!);
        inference = new WaldInference(options);
        jackknife = all.Jackknife;
        RequireFeasible();
        (controls, treated) = (new ObservationModel(all, false), new ObservationModel(all, true));
    }

    public static Findings Fit(Trial trial, AnalysisOptions options, CancellationToken cancellation)
    {
        var findings = new Findings(options.Estimators.Length);
        Result<WeightedEffect> weighted =
            Result<WeightedEffect>.Catching(() => new WeightedEffect(trial, options, cancellation));
        for (int e = 0; e < options.Estimators.Length; e++)
        {
            findings.Results[e] =
                weighted.Bind(effect => Result<Estimate>.Catching(() => effect.Of(options.Estimators[e], findings)));
        }

        findings.Weighting = weighted.Match(effect => effect.Facts(), _ => null!);
        return findings;
    }

    private void RequireFeasible()
    {
        if (jackknife.Status != FitStatus.Ok)
        {
            throw new ProblemException(Failures.Explain(jackknife.Status));
        }

        double columns = all.Data.Covariates.Length + 2;
        Limits.Require(
            columns * columns * all.Outcome.Length * jackknife.Units.Length <= Limits.WeightingWork,
            $"Weighting for missing outcomes refits every row for each cluster, so rows times clusters times "
                + $"the square of the columns is limited to {Limits.WeightingWork:0e0}. Use fewer covariates.");
    }

    private Estimate Of(Estimator estimator, Findings findings)
    {
        Estimate working = WorkingModel(estimator, findings);
        var model = new OutcomeModel(all, estimator, options);
        Predicate<int>[] omissions = [_ => false, .. jackknife.Units.Select(unit => new Predicate<int>(unit.Contains))];
        int batch = (int)Math.Clamp(BatchCells / all.Outcome.Length / model.Columns, 1, 64);
        List<Averages> fits = [];
        foreach (Predicate<int>[] some in omissions.Chunk(batch))
        {
            IEnumerable<Result<Func<int, bool, double>>> predictions = model.Without(some, cancellation);
            foreach ((Predicate<int> omitted, Result<Func<int, bool, double>> eta) in some.Zip(predictions))
            {
                Averages? averages = eta.Match<Averages?>(prediction => Average(omitted, prediction), _ => null);
                fits.Add(averages is not null && double.IsFinite(Chosen(averages).Effect(options.Scale))
                    ? averages
                    : throw Failure(estimator, fits.Count - 1, eta, findings));
            }
        }

        Maybe<VarianceComponents> components =
            trial.IsStratified ? model.Components(options.IccInterval, cancellation) : working.Components;
        return Describe(working with { Components = components }, fits[0], fits[1..]);
    }

    /// <summary>The model as the user knows it, without the strata, for its coefficients.</summary>
    private Estimate WorkingModel(Estimator estimator, Findings findings)
    {
        Trial observed = Trial.Create(all.Data with { Covariates = [.. all.Covariates] }).OrThrow();
        AnalysisOptions plain = OutcomeModel.OptionsFor(options, estimator) with { IccInterval = options.IccInterval };
        Findings found = ModelFits.Of([observed], plain, cancellation)[0];
        findings.Dropped.AddRange(found.Dropped);
        return found.Results[0].OrThrow();
    }

    private ProblemException Failure(
        Estimator estimator, int unit, Result<Func<int, bool, double>> eta, Findings findings)
    {
        if (unit < 0)
        {
            return new ProblemException(eta.Match(_ => Failures.Explain(FitStatus.UndefinedScale), problem => problem));
        }

        findings.Culprits.Add((estimator, all.Clusters[jackknife.Units[unit][0]]));
        return new ProblemException(Failures.Explain(FitStatus.RefitFailed));
    }

    private Averages Average(Predicate<int> omitted, Func<int, bool, double> eta)
    {
        cancellation.ThrowIfCancellationRequested();
        Func<int, double> ofControls = controls.Without(omitted), ofTreated = treated.Without(omitted);
        double Pi(double share) => trial.IsStratified ? share : options.Pi.Or(share);
        (int Index, Cluster Item)[] kept = [.. all.Clusters.Index().Where(each => !omitted(each.Index))];
        Dictionary<string, double> shares = kept
            .GroupBy(each => each.Item.Stratum, each => each.Item.Treated ? 1.0 : 0)
            .ToDictionary(stratum => stratum.Key, stratum => Pi(stratum.Average()));
        WeightedMeans Psi(int index, Cluster cluster) =>
            WeightedMeans.Of(all, index, eta, cluster.Treated ? ofTreated : ofControls, shares[cluster.Stratum]);
        WeightedMeans[] psi = Array.ConvertAll(kept, each => Psi(each.Index, each.Item));
        return new Averages(
            WeightedMeans.Average([.. psi.Select(means => (means, 1.0))]),
            WeightedMeans.Average([.. psi.Zip(kept, (means, each) => (means, (double)each.Item.Size))]));
    }

    private WeightedMeans Chosen(Averages averages) =>
        options.Estimand == Estimand.ClusterAverage ? averages.ByCluster : averages.ByIndividual;

    private Estimate Describe(Estimate working, Averages whole, List<Averages> refits)
    {
        double Effect(Averages averages, double shift) => Chosen(averages).Effect(options.Scale, shift);
        (double se, double df, double[] influence) = jackknife.Combine(refits.Select(refit => Effect(refit, 0)));
        double Spread(Func<Averages, double> value) => jackknife.Combine(refits.Select(value)).StandardError;
        double Contrast(Averages averages) =>
            averages.ByIndividual.Effect(options.Scale) - averages.ByCluster.Effect(options.Scale);
        Wald Shifted(double shift) => inference.Of(Effect(whole, shift), Spread(refit => Effect(refit, shift)), df);
        Wald wald = Shifted(0);
        Dictionary<string, double> ofCluster = all.Clusters.Select(cluster => cluster.Id).Zip(influence).ToDictionary();
        WeightedMeans means = Chosen(whole);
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
            Influence = [.. trial.Clusters.Select(cluster => ofCluster[cluster.Id])],
            Standardized = new StandardizedMeans(
                means.Control,
                means.Treated,
                inference.SizeTest(Contrast(whole), Spread(Contrast), se, df)),
            PredictedUnseen = means.Unseen > 0 ? means.Predicted / means.Unseen : 0,
            TippingPoint = means.Unseen > 0 && wald.PValue < options.Alpha
                ? TippingPoint(Shifted, Math.Abs(means.Treated - means.Control) + se)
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

    private WeightingFacts Facts()
    {
        Func<int, double>[] kappa = [controls.Without(_ => false), treated.Without(_ => false)];
        (double Kappa, bool Observed)[] rows =
            [.. all.Data.Treated.Select((arm, row) => (kappa[arm ? 1 : 0](row), all.IsObserved(row)))];
        return new WeightingFacts(
            all.Notes,
            [.. rows.Where(row => row.Observed).Select(row => 1 / row.Kappa)],
            [.. rows.Where(row => !row.Observed).Select(row => row.Kappa)],
            new WeightedRows(trial, all.Clusters, jackknife.OmitsStrata));
    }

    private sealed record Averages(WeightedMeans ByCluster, WeightedMeans ByIndividual);
}
