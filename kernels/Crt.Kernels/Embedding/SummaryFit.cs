using System.Runtime.InteropServices;
using Scalar = Crt.Kernels.Kernel<Crt.Kernels.Lane1, Crt.Kernels.SpanMemory<Crt.Kernels.Lane1>>;

namespace Crt.Kernels.Embedding;

/// <summary>
/// One linear model's fit to one trial, from its clusters' summaries alone. It is the fit that the rows would give:
/// a constant or collinear covariate is dropped, and a cluster with no rows is left out.
/// </summary>
public readonly ref struct SummaryFit
{
    private static readonly Variance[] Variances = Enum.GetValues<Variance>();

    /// <summary>Those that need no rows.</summary>
    private static readonly Estimator[] Estimators = Array.FindAll(
        Enum.GetValues<Estimator>(),
        estimator => Model.Of(estimator).Level
            is Level.Mixed or Level.Individuals or Level.ClusterMeans or Level.ClusterTotals);

    /// <summary>
    /// Each cluster's <see cref="ClusterSummary"/> of the covariates and then the outcome, one after another.
    /// </summary>
    public required ReadOnlySpan<double> Summaries { get; init; }

    /// <summary>Each cluster's arm.</summary>
    public required ReadOnlySpan<bool> Treated { get; init; }

    /// <summary>One of the paper's ten estimators.</summary>
    public required Estimator Estimator { get; init; }

    /// <summary>How many covariates each summary has before the outcome.</summary>
    public int Covariates { get; init; }

    /// <summary>Each cluster's randomization stratum, from 0 to below the count of clusters; or empty.</summary>
    public ReadOnlySpan<int> Strata { get; init; }

    /// <inheritdoc cref="FitOptions.Variance"/>
    public Variance Variance { get; init; }

    /// <inheritdoc cref="FitOptions.Reml"/>
    public bool Reml { get; init; }

    /// <inheritdoc cref="FitOptions.FixedCentering"/>
    public bool FixedCentering { get; init; }

    /// <inheritdoc cref="FitOptions.Pi"/>
    public double Pi { get; init; }

    /// <summary>
    /// The doubles that <see cref="Run"/> needs, whatever the summaries hold; or 0 if it would refuse the sizes or
    /// the options.
    /// </summary>
    public int WorkspaceLength => Plan(out FitPlan plan) == KernelStatus.Ok ? plan.Length : 0;

    /// <summary>Fits the model, on the calling thread.</summary>
    /// <param name="workspace">At least <see cref="WorkspaceLength"/> doubles, which are overwritten.</param>
    /// <param name="result">The fit. Its numbers are NaN unless the status is OK.</param>
    public KernelStatus Run(Span<double> workspace, out FitResult result)
    {
        result = default;
        KernelStatus status = Plan(out FitPlan plan);
        if (status != KernelStatus.Ok)
        {
            return status;
        }

        status = workspace.Length < plan.Length ? KernelStatus.WrongSize
            : Summaries.Overlaps(workspace[..plan.Length]) ? KernelStatus.InvalidValue
            : KernelStatus.Ok;
        for (int i = 0; i < Treated.Length && status == KernelStatus.Ok; i++)
        {
            status = ClusterSummary.Check(SummaryOf(i));
        }

        for (int variable = 0; variable <= Covariates && status == KernelStatus.Ok; variable++)
        {
            status = IsLostToRounding(variable) ? KernelStatus.InvalidValue : status;
        }

        if (status != KernelStatus.Ok)
        {
            return status;
        }

        workspace[..plan.Length].Clear();
        SpanMemory<Lane1> work = Doubles.AsLanes(workspace);
        Load(work, plan);
        Scalar.TrialAnalysis.RunGiven(work, plan, default(LinearFamily));
        result = new TrialResults(workspace, 1, plan).Result(0);
        return result.Status == FitStatus.Ok ? KernelStatus.Ok : KernelStatus.CannotFit;
    }

    private ReadOnlySpan<double> SummaryOf(int cluster)
    {
        int length = ClusterSummary.Length(Covariates + 1);
        return Summaries.Slice(cluster * length, length);
    }

    /// <summary>
    /// Raw sums of a variable far from 0 can lose all its variation. A negative sum of squares shows how much was lost,
    /// which must be nothing beside what is left, unless the variable is constant.
    /// </summary>
    private bool IsLostToRounding(int variable)
    {
        double lost = 0, left = 0, low = double.MaxValue, high = double.MinValue;
        for (int i = 0; i < Treated.Length; i++)
        {
            if (ClusterSummary.Size(SummaryOf(i)) > 0)
            {
                double squares = ClusterSummary.Within(SummaryOf(i), variable, variable);
                double mean = ClusterSummary.Means(SummaryOf(i))[variable];
                (lost, left) = (lost + Math.Max(0, -squares), left + Math.Max(0, squares));
                (low, high) = (Math.Min(low, mean), Math.Max(high, mean));
            }
        }

        return high - low > 1e-13 * Math.Abs(high) && lost > 1e-6 * (left + (high - low) * (high - low));
    }

    private KernelStatus Plan(out FitPlan plan)
    {
        plan = default;
        int clusters = Treated.Length;
        if (Summaries.IsEmpty
            || Summaries.Length != (long)clusters * ClusterSummary.Length(Covariates + 1)
            || (!Strata.IsEmpty && Strata.Length != clusters))
        {
            return KernelStatus.WrongSize;
        }

        if (Array.IndexOf(Estimators, Estimator) < 0
            || Array.IndexOf(Variances, Variance) < 0
            || (Variance.Traits().Has(VarianceTraits.MixedModelTest) && !Model.Of(Estimator).IsMixed)
            || Pi is not (>= 0 and < 1)
            || Strata.ContainsAnyExceptInRange(0, clusters - 1))
        {
            return KernelStatus.InvalidValue;
        }

        var settings = new FitSettings
        {
            Models = ModelList.Of(Estimator),
            Method = Variance.Traits(),
            Pi = Pi,
            Flags = FitSettings.FlagsOf(Reml, FixedCentering, !Strata.IsEmpty) | FitFlags.LogLikelihood,
        };
        plan = new FitPlan(settings, clusters, Covariates);
        return plan.Length <= FitPlan.LongestWorkspace ? KernelStatus.Ok : KernelStatus.WrongSize;
    }

    /// <summary>
    /// Copies the summaries into the workspace, with the means of the first cluster that has rows as the origin.
    /// </summary>
    private void Load(SpanMemory<Lane1> work, in FitPlan plan)
    {
        var records = new Scalar.Summaries(work, plan);
        bool hasOrigin = false;
        for (int i = 0; i < Treated.Length; i++)
        {
            ReadOnlySpan<double> summary = SummaryOf(i);
            ReadOnlySpan<double> means = ClusterSummary.Means(summary);
            if (!hasOrigin)
            {
                Scalar.Copy(Doubles.AsLanes(means), Scalar.Summaries.Origin(work, plan), means.Length);
                hasOrigin = ClusterSummary.Size(summary) > 0;
            }

            Scalar.Summary record = records[i];
            record.Size = ClusterSummary.Size(summary);
            record.Arm = Treated[i] ? 1.0 : 0.0;
            record.Stratum = Strata.IsEmpty ? 0.0 : Strata[i];
            for (int variable = 0; variable < means.Length; variable++)
            {
                Scalar.ClusterSummaries.SetMean(work, plan, record, variable, means[variable], 0);
            }

            Span<Lane1> within = MemoryMarshal.CreateSpan(ref record.Within.Entries[0], Triangle.Length(means.Length));
            ClusterSummary.CopyWithin(summary, MemoryMarshal.Cast<Lane1, double>(within));
        }
    }
}
