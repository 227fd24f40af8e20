using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt;

/// <summary>Makes estimates of what the kernels return.</summary>
/// <param name="options">The whole analysis's.</param>
/// <param name="estimators">Those of them that were fitted, whose models are the first in the list.</param>
/// <param name="unadjusted">The slot of the model that variances are compared with, or -1.</param>
internal sealed class EstimateReader(AnalysisOptions options, ImmutableArray<Estimator> estimators, int unadjusted)
{
    /// <summary>The variance of the standard logistic distribution.</summary>
    private const double LatentVariance = Math.PI * Math.PI / 3;

    private readonly WaldInference inference = new(options);
    private readonly Variance[] variances = [.. estimators.Select(options.VarianceOf)];

    public void Read(KernelTrial trial, TrialResults found, Findings findings)
    {
        for (int slot = 0; slot < estimators.Length; slot++)
        {
            FitResult fit = found.Result(slot);
            double culprit = fit[Field.Culprit];
            if (fit.Status == FitStatus.Ok)
            {
                findings.IrregularStrata |= found.Detail(slot, Field.IrregularStrata) == 1;
                culprit = culprit > 0 ? culprit : found.Detail(slot, Field.RecommendedCulprit);
            }

            if (culprit > 0)
            {
                findings.Culprits.Add((estimators[slot], trial.Trial.Clusters[(int)culprit - 1]));
            }

            findings.Results[options.Estimators.IndexOf(estimators[slot])] =
                fit.Status == FitStatus.Ok ? Describe(trial, fit, found, slot, findings) : Failures.Explain(fit.Status);
        }
    }

    private Estimate Describe(KernelTrial trial, in FitResult fit, TrialResults found, int slot, Findings findings)
    {
        Estimator estimator = estimators[slot];
        (double[] values, double[] covariance, double[] parts) = found.Effects(slot);
        int columns = Model.Of(estimator).DesignFor(trial.Covariates).Columns;
        findings.Effects = new FittedEffects(values, covariance, parts, fit.DegreesOfFreedom, columns);
        (double value, double se, double df) = findings.Effects.Overall;
        Wald wald = inference.Of(value, se, df);
        double[] influence = found.Influence(slot, trial.Trial.Clusters.Length);
        double reference = unadjusted < 0 ? double.NaN : found.Result(unadjusted).StandardError;
        double setAside = found.Detail(slot, Field.SetAside);
        ImmutableArray<Coefficient> coefficients = CoefficientReader.Read(trial, estimator, found, slot, findings);
        return new Estimate
        {
            Estimator = estimator,
            Value = options.Natural(value),
            StandardError = se,
            DegreesOfFreedom = wald.DegreesOfFreedom,
            OwnDegreesOfFreedom = df,
            Interval = wald.Interval,
            PValue = wald.PValue,
            Recommended = Recommended(fit, wald, found, slot),
            VarianceReduction = reference > 0 ? 1 - se * se / (reference * reference) : default(Maybe<double>),
            SetAside = setAside > 0 ? (long)setAside : 0,
            FiniteCoefficients = coefficients,
            Coefficients = setAside > 0
                ? CoefficientReader.AtLimit(trial.Trial, options.Family, estimator, coefficients, findings)
                : coefficients,
            Influence = double.IsFinite(influence.Sum()) ? ImmutableCollectionsMarshal.AsImmutableArray(influence) : [],
            Components = estimator.IsMixed ? Components(options.Family, fit) : default(Maybe<VarianceComponents>),
            WorkingCorrelation = estimator.IsGee ? fit.WorkingCorrelation : default(Maybe<double>),
            Marginal = options.IsOnLinkScale ? Marginal(fit, found, slot) : default(Maybe<MarginalEffects>),
            Standardized = options.Estimand == Estimand.Coefficient
                ? default(Maybe<StandardizedMeans>)
                : new StandardizedMeans(
                    fit[Field.ControlMean],
                    fit[Field.TreatedMean],
                    inference.SizeTest(fit[Field.SizeContrast], Math.Sqrt(fit[Field.SizeVariance]), se, df)),
        };
    }

    public static VarianceComponents Components(Family family, in FitResult fit) => new(
        family == Family.Binomial ? LatentVariance : fit.Sigma2,
        fit.Tau2,
        fit.LogLikelihood,
        double.IsNaN(fit[Field.IccLow]) ? default(Maybe<Interval>) : new Interval(fit[Field.IccLow], fit[Field.IccHigh]));

    /// <summary>Where another variance stands in for the default, that one is the recommended one already.</summary>
    private Maybe<RecommendedInterval> Recommended(in FitResult fit, in Wald own, TrialResults found, int slot)
    {
        (Variance variance, double se, double df) = variances[slot] == Variance.Robust
            ? (Variance.Cr2, Math.Sqrt(found.Detail(slot, Field.RecommendedVariance)), found.Detail(slot, Field.RecommendedDf))
            : (variances[slot], fit.StandardError, fit.DegreesOfFreedom);
        return options.Recommend && options.Variance == Variance.Robust && double.IsFinite(se + df)
            ? inference.Recommended(own, variance, se, df)
            : default(Maybe<RecommendedInterval>);
    }

    private MarginalEffects Marginal(in FitResult fit, TrialResults found, int slot)
    {
        (double control, double treated) = (fit[Field.ControlMean], fit[Field.TreatedMean]);
        double df = found.Detail(slot, Field.MarginalDf);
        MarginalContrast Contrast(EffectScale scale, double value, double variance)
        {
            if (!(variance > 0))
            {
                return new MarginalContrast(scale.Natural(value), default, default);
            }

            double halfWidth = inference.Reference.Critical(df) * Math.Sqrt(variance);
            var interval = new Interval(scale.Natural(value - halfWidth), scale.Natural(value + halfWidth));
            return new MarginalContrast(scale.Natural(value), Math.Sqrt(variance), interval);
        }

        return new MarginalEffects(
            control,
            treated,
            Contrast(EffectScale.Difference, treated - control, found.Detail(slot, Field.DifferenceVariance)),
            Math.Min(control, treated) > 0
                ? Contrast(EffectScale.Ratio, Math.Log(treated / control), found.Detail(slot, Field.LogRatioVariance))
                : default(Maybe<MarginalContrast>));
    }
}
