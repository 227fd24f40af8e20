using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt;

/// <summary>Makes estimates of what the kernels return.</summary>
internal sealed class EstimateReader(AnalysisOptions options)
{
    /// <summary>Intervals whose widths are within this share of each other tell the same story.</summary>
    private const double MaterialDifference = 0.05;

    private readonly ReferenceDistribution reference = new(options.Interval, options.Level);
    private readonly ReferenceDistribution student = new(IntervalKind.T, options.Level);

    /// <summary>Records each estimator's result. Their models are the first in the list.</summary>
    public void Read(KernelTrial trial, ImmutableArray<Estimator> estimators, ModelList models, TrialResults found, Findings findings)
    {
        double unadjusted = found.Result(models.SlotOf(Estimator.MixedUnadjusted)).StandardError;
        for (int slot = 0; slot < estimators.Length; slot++)
        {
            Estimator estimator = estimators[slot];
            FitResult fit = found.Result(slot);
            double culprit = fit[Field.Culprit];
            if (fit.Status == FitStatus.Ok)
            {
                findings.IrregularStrata |= found.Detail(slot, Field.IrregularStrata) == 1;
                culprit = culprit > 0 ? culprit : found.Detail(slot, Field.RecommendedCulprit);
            }

            if (culprit > 0)
            {
                findings.Culprits.Add((estimator, trial.Trial.Clusters[(int)culprit - 1]));
            }

            findings.Results[options.Estimators.IndexOf(estimator)] = fit.Status == FitStatus.Ok
                ? Describe(trial, estimator, fit, unadjusted, found, slot, findings)
                : Failures.Explain(fit.Status);
        }
    }

    /// <summary>Absent where the contrast's variance is only rounding.</summary>
    private Maybe<SizeTest> SizeTestOf(in FitResult fit)
    {
        double contrast = fit[Field.SizeContrast];
        double se = Math.Sqrt(fit[Field.SizeVariance]);
        return se > 1e-9 * fit.StandardError
            ? new SizeTest(contrast, se, reference.PValue(contrast / se, fit.DegreesOfFreedom))
            : default(Maybe<SizeTest>);
    }

    private Estimate Describe(
        KernelTrial trial, Estimator estimator, in FitResult fit, double unadjusted, TrialResults found, int slot, Findings findings)
    {
        double se = fit.StandardError;
        double df = fit.DegreesOfFreedom;
        double margin = reference.Critical(df) * se;
        double pValue = reference.PValue(fit.Estimate / se, df);
        double[] influence = GC.AllocateUninitializedArray<double>(trial.Trial.Clusters.Length);
        found.CopyInfluence(slot, influence);
        Maybe<Interval> icc = options.IccInterval ? new Interval(fit[Field.IccLow], fit[Field.IccHigh]) : default(Maybe<Interval>);
        return new Estimate
        {
            Estimator = estimator,
            Value = options.Scale.Natural(fit.Estimate),
            StandardError = se,
            DegreesOfFreedom = reference.DegreesOfFreedom(df),
            Interval = Around(fit.Estimate, margin),
            PValue = pValue,
            Recommended = Recommended(fit, margin, pValue, found, slot),
            VarianceReduction = unadjusted > 0 ? 1 - se * se / (unadjusted * unadjusted) : default(Maybe<double>),
            Coefficients = CoefficientReader.Read(trial, estimator, found, slot, findings),
            Influence = ImmutableCollectionsMarshal.AsImmutableArray(influence),
            Components = estimator.IsMixed
                ? new VarianceComponents(fit.Sigma2, fit.Tau2, fit.LogLikelihood, icc)
                : default(Maybe<VarianceComponents>),
            Standardized = options.Estimand == Estimand.Coefficient
                ? default(Maybe<StandardizedMeans>)
                : new StandardizedMeans(fit[Field.ControlMean], fit[Field.TreatedMean], SizeTestOf(fit)),
        };
    }

    private Maybe<RecommendedInterval> Recommended(in FitResult fit, double ownMargin, double ownPValue, TrialResults found, int slot)
    {
        // A standardized estimand has the jackknife already, which is the one recommended for it.
        bool standardized = options.Estimand != Estimand.Coefficient;
        double se = standardized ? fit.StandardError : Math.Sqrt(found.Detail(slot, Field.RecommendedVariance));
        double df = standardized ? fit.DegreesOfFreedom : found.Detail(slot, Field.RecommendedDf);
        if (!options.Recommend || options.Variance != Variance.Robust || !double.IsFinite(se + df))
        {
            return default;
        }

        double margin = student.Critical(df) * se;
        double pValue = student.PValue(fit.Estimate / se, df);
        double alpha = 1 - options.Level;
        bool differs = Math.Abs(margin / ownMargin - 1) > MaterialDifference || (pValue < alpha) != (ownPValue < alpha);
        return new RecommendedInterval(standardized ? Variance.Jackknife : Variance.Cr2, se, df, Around(fit.Estimate, margin), pValue, differs);
    }

    private Interval Around(double estimate, double margin) =>
        new(options.Scale.Natural(estimate - margin), options.Scale.Natural(estimate + margin));
}
