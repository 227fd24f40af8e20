using Crt.Kernels;

namespace Crt;

/// <summary>
/// The working model, fitted to the rows that have an outcome, as a prediction for any row under either arm.
/// </summary>
internal sealed class OutcomeModel
{
    private readonly AllRows all;
    private readonly AnalysisOptions options;
    private readonly NumericCovariate[] mainEffects, products;

    /// <summary>The products are columns of their own, so that every coefficient is on the data's scale.</summary>
    private readonly TrialData data;

    public OutcomeModel(AllRows all, Estimator estimator, AnalysisOptions asked)
    {
        this.all = all;
        options = OptionsFor(asked, estimator.AsAncova1);
        mainEffects = [.. estimator.IsAdjusted ? all.Covariates : [], .. all.StrataColumns];
        products = estimator.HasProducts ? [.. all.Covariates] : [];
        ImmutableArray<double> TimesArm(NumericCovariate column) =>
            [.. column.Values.Zip(all.Data.Treated, (value, treated) => treated ? value : 0)];
        static NumericCovariate Numbered(ImmutableArray<double> values, int c) => new(Invariant($"{c}"), values);
        IEnumerable<ImmutableArray<double>> columns =
            mainEffects.Select(column => column.Values).Concat(products.Select(TimesArm));
        data = all.Data with { Covariates = [.. columns.Select(Numbered)] };
    }

    public int Columns => data.Covariates.Length + 2;

    /// <summary>
    /// Options that fit the model and little else. CR3 is the cheapest variance that any estimable linear model has.
    /// </summary>
    public static AnalysisOptions OptionsFor(AnalysisOptions asked, Estimator estimator) => asked with
    {
        Estimators = [estimator],
        Variance = asked.IsGeneralized(estimator) ? Variance.Model : Variance.Cr3,
        Estimand = Estimand.Coefficient,
        Scale = EffectScale.Difference,
        Alternative = Alternative.TwoSided,
        Margin = default,
        Recommend = false,
        IccInterval = false,
        MarginalIntervals = false,
    };

    /// <summary>Fits the model without each set of clusters, and gives eta for a row and an arm.</summary>
    public IEnumerable<Result<Func<int, bool, double>>> Without(
        Predicate<int>[] omissions, CancellationToken cancellation)
    {
        Result<Trial>[] trials =
            Array.ConvertAll(omissions, omitted => Trial.Create(data with { Outcome = Blanked(omitted) }));
        Trial[] valid = [.. trials.OfType<Success<Trial>>().Select(trial => trial.Value)];
        var fits = new Queue<Findings>(ModelFits.Of(valid, options, cancellation));
        return Array.ConvertAll(trials, trial => trial.Bind(_ => fits.Dequeue().Results[0]).Map(Prediction));
    }

    /// <summary>The variance components of the fit to every cluster, with their interval if that is asked for.</summary>
    public Maybe<VarianceComponents> Components(bool withInterval, CancellationToken cancellation)
    {
        AnalysisOptions asked = options with { IccInterval = withInterval };
        return ModelFits.Of([Trial.Create(data).OrThrow()], asked, cancellation)[0].Results[0].OrThrow().Components;
    }

    private ImmutableArray<double> Blanked(Predicate<int> omitted)
    {
        var outcome = all.Outcome.ToBuilder();
        foreach (int row in Enumerable.Range(0, all.Clusters.Length).Where(i => omitted(i)).SelectMany(all.RowsOf))
        {
            outcome[row] = double.NaN;
        }

        return outcome.DrainToImmutable();
    }

    /// <summary>A column that was dropped has no coefficient, and adds nothing.</summary>
    private Func<int, bool, double> Prediction(Estimate fit)
    {
        ImmutableArray<Coefficient> finite = fit.FiniteCoefficients;
        Dictionary<string, double> coefficients = finite.ToDictionary(each => each.Name, each => each.Value);
        double[] beta = [.. data.Covariates.Select(column => coefficients.GetValueOrDefault(column.Name))];
        (double intercept, double effect) = (finite[0].Value, finite[1].Value);
        double tau2 = fit.Components.Match(components => components.Tau2, () => 0);
        return (row, treated) =>
        {
            double eta = intercept + (treated ? effect : 0);
            for (int c = 0; c < mainEffects.Length; c++)
            {
                eta += beta[c] * mainEffects[c].Values[row];
            }

            for (int c = 0; treated && c < products.Length; c++)
            {
                eta += beta[mainEffects.Length + c] * products[c].Values[row];
            }

            return Links<Lane1>.MarginalMean(options.Family, eta, tau2).Value;
        };
    }
}
