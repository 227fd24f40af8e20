using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt;

/// <summary>Makes estimates of what the generalized kernels return.</summary>
internal sealed class GeneralizedReader(AnalysisOptions options)
{
    /// <summary>The variance of the standard logistic distribution.</summary>
    private const double LatentVariance = Math.PI * Math.PI / 3;

    /// <summary>What a coefficient adds to a linear predictor, above which it stands for infinity.</summary>
    private const double LeastInfinite = Kernel<Lane1, SpanMemory<Lane1>>.PerfectPrediction.Leap / 4;

    private readonly WaldInference inference = new(options);

    public void Read(Trial trial, TrialResults found, Findings findings)
    {
        for (int slot = 0; slot < options.Estimators.Length; slot++)
        {
            FitResult fit = found.Result(slot);
            if (fit[Field.Culprit] > 0)
            {
                findings.Culprits.Add((options.Estimators[slot], trial.Clusters[(int)fit[Field.Culprit] - 1]));
            }

            findings.Results[slot] = fit.Status == FitStatus.Ok
                ? Describe(trial, fit, found, slot, findings)
                : Failures.Explain(fit.Status);
        }
    }

    private Estimate Describe(Trial trial, in FitResult fit, TrialResults found, int slot, Findings findings)
    {
        Estimator estimator = options.Estimators[slot];
        (double se, double df) = (fit.StandardError, fit.DegreesOfFreedom);
        Wald wald = inference.Of(fit.Estimate, se, df);
        double[] influence = new double[trial.Clusters.Length];
        found.CopyInfluence(slot, influence);
        findings.IrregularStrata |= found.Detail(slot, Field.IrregularStrata) == 1;
        double residual = options.Family == Family.Binomial ? LatentVariance : double.NaN;
        long setAside = (long)found.Detail(slot, Field.SetAside);
        ImmutableArray<Coefficient> coefficients =
            CoefficientReader.Read(KernelTrial.Whole(trial), estimator, found, slot, findings);
        return new Estimate
        {
            Estimator = estimator,
            Value = options.Natural(fit.Estimate),
            StandardError = se,
            DegreesOfFreedom = wald.DegreesOfFreedom,
            OwnDegreesOfFreedom = df,
            Interval = wald.Interval,
            PValue = wald.PValue,
            Recommended = options.Recommend && options.Variance == Variance.Robust
                ? inference.Recommended(wald, options.VarianceOf(estimator), se, df)
                : default(Maybe<RecommendedInterval>),
            SetAside = setAside,
            FiniteCoefficients = coefficients,
            Coefficients = setAside > 0 ? AtLimit(trial, estimator, coefficients, findings) : coefficients,
            Influence = Array.TrueForAll(influence, double.IsFinite)
                ? ImmutableCollectionsMarshal.AsImmutableArray(influence)
                : [],
            Components = estimator.IsMixed
                ? new VarianceComponents(residual, fit.Tau2, fit.LogLikelihood, default)
                : default(Maybe<VarianceComponents>),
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

    /// <summary>
    /// A coefficient that the search leapt along is infinite. One that compares two levels without events has no
    /// limit, and is left out.
    /// </summary>
    private ImmutableArray<Coefficient> AtLimit(
        Trial trial, Estimator estimator, ImmutableArray<Coefficient> coefficients, Findings findings)
    {
        Dictionary<string, double> ranges = trial.Covariates.DistinctBy(column => column.Name)
            .ToDictionary(column => column.Name, column => column.Values.Max() - column.Values.Min());
        bool IsInfinite(Coefficient each) =>
            Math.Abs(each.Value) * ranges.GetValueOrDefault(each.Name, 1) > LeastInfinite;
        HashSet<string> perfect =
        [
            .. new PerfectLevels(trial, options.Family).Find(estimator.IsAdjusted, findings.IrregularStrata)
                .Select(level => $"{level.Covariate ?? DesignNames.Stratum}={level.Name}"),
        ];
        return
        [
            .. coefficients
                .Where(each => IsInfinite(each) || !perfect.Contains(each.Name))
                .Select(each => IsInfinite(each) ? each with { Value = each.Value * double.PositiveInfinity } : each),
        ];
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
