namespace Crt.Kernels;

/// <summary>Trials that are given rather than drawn, all with one number of covariates.</summary>
internal abstract class TrialSource
{
    public abstract int Count { get; }

    public abstract int Covariates { get; }

    /// <summary>Trials given as rows, which the family has reduced to summaries or to cells.</summary>
    /// <param name="trials">The trials, each with the same number of covariates.</param>
    /// <param name="denominators">For each trial, its rows' trials or exposures, which may be empty.</param>
    /// <param name="family">The outcomes' family.</param>
    public static TrialSource Of(TrialRows[] trials, ReadOnlyMemory<double>[] denominators, Family family) =>
        family == Family.Gaussian
            ? new RowSource(trials, trials.Length == 0 ? 0 : trials[0].Columns.Length - 1)
            : new CellSource(trials, denominators, family);

    /// <summary>
    /// The doubles that suffice for any one of the trials. Rows are collapsed only if they would otherwise be past
    /// <see cref="FitPlan.LongestWorkspace"/>, so below that limit this may be more than is needed.
    /// </summary>
    public int WorkspaceLength(FitSettings settings)
    {
        IEnumerable<int> all = Enumerable.Range(0, Count);
        var fit = new FitPlan(settings, Shape(all.Select(Clusters).DefaultIfEmpty(1).Max()));
        int rows = all.Select(Rows).DefaultIfEmpty().Max();
        CellShape uncollapsed = GivenTrials.Room(this, [], fit.Clusters) with { Count = rows, Longest = rows };
        int bound = settings.Models.IsGeneralized ? new GeneralizedPlan(fit, fit.Length, uncollapsed).Length : fit.Length;
        return bound <= FitPlan.LongestWorkspace || !settings.Models.IsGeneralized
            ? bound
            : all.Max(trial => GivenTrials.Length(this, settings, trial));
    }

    public abstract int Clusters(int trial);

    /// <summary>The shape of a group of trials whose largest has so many clusters.</summary>
    public virtual TrialShape Shape(int clusters) => new(clusters, Covariates);

    /// <summary>The plan for a group that starts with this trial, in <see cref="PackingOrder"/>.</summary>
    public FitPlan Plan(FitSettings settings, int trial) => new(settings, Shape(Clusters(trial)));

    /// <summary>The scratch lanes that <see cref="Load"/> may need.</summary>
    public virtual long LongestTile() => 0;

    /// <summary>
    /// Writes the origin and the summaries of one trial per lane. Spare lanes repeat the last trial, and a trial with
    /// fewer clusters than the plan is padded with absent ones.
    /// </summary>
    public abstract void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
        where T : unmanaged, ILane<T>;

    /// <summary>The trials from most clusters to fewest, then by rows, so that those which share lanes are alike.</summary>
    public int[] PackingOrder()
    {
        int[] order = new int[Count];
        long[] keys = new long[Count];
        for (int trial = 0; trial < order.Length; trial++)
        {
            order[trial] = trial;
            keys[trial] = -(((long)Clusters(trial) << 32) + Rows(trial));
        }

        if (order.Length > 1)
        {
            Array.Sort(keys, order);
        }

        return order;
    }

    protected virtual int Rows(int trial) => 0;
}
