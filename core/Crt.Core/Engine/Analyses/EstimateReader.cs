using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt;

/// <summary>Makes estimates of what the kernels return.</summary>
internal sealed class EstimateReader(AnalysisOptions options)
{
    private readonly WaldInference inference = new(options);

    /// <summary>Records each estimator's result. Their models are the first in the list.</summary>
    public void Read(
        KernelTrial trial, ImmutableArray<Estimator> estimators, ModelList models,
        TrialResults found, Findings findings)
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

    private Estimate Describe(
        KernelTrial trial, Estimator estimator, in FitResult fit, double unadjusted,
        TrialResults found, int slot, Findings findings)
    {
        double se = fit.StandardError;
        Wald wald = inference.Of(fit.Estimate, se, fit.DegreesOfFreedom);
        double[] influence = GC.AllocateUninitializedArray<double>(trial.Trial.Clusters.Length);
        found.CopyInfluence(slot, influence);
        Maybe<Interval> icc =
            options.IccInterval ? new Interval(fit[Field.IccLow], fit[Field.IccHigh]) : default(Maybe<Interval>);
        return new Estimate
        {
            Estimator = estimator,
            Value = options.Natural(fit.Estimate),
            StandardError = se,
            DegreesOfFreedom = wald.DegreesOfFreedom,
            OwnDegreesOfFreedom = fit.DegreesOfFreedom,
            Interval = wald.Interval,
            PValue = wald.PValue,
            Recommended = Recommended(fit, wald, found, slot),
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

    private Maybe<RecommendedInterval> Recommended(in FitResult fit, in Wald own, TrialResults found, int slot)
    {
        // A standardized estimand has the jackknife already, which is the one recommended for it.
        bool standardized = options.Estimand != Estimand.Coefficient;
        double se = standardized ? fit.StandardError : Math.Sqrt(found.Detail(slot, Field.RecommendedVariance));
        double df = standardized ? fit.DegreesOfFreedom : found.Detail(slot, Field.RecommendedDf);
        return options.Recommend && options.Variance == Variance.Robust && double.IsFinite(se + df)
            ? inference.Recommended(own, standardized ? Variance.Jackknife : Variance.Cr2, se, df)
            : default(Maybe<RecommendedInterval>);
    }

    private Maybe<SizeTest> SizeTestOf(in FitResult fit) => inference.SizeTest(
        fit[Field.SizeContrast], Math.Sqrt(fit[Field.SizeVariance]), fit.StandardError, fit.DegreesOfFreedom);
}
