namespace Crt.Kernels;

/// <summary>Trials that are given rather than drawn, all with one number of covariates.</summary>
internal abstract class TrialSource
{
    public abstract int Count { get; }

    /// <summary>Trials given as rows, which are reduced to summaries or to cells, as their family needs.</summary>
    /// <param name="trials">The trials, each with the same number of covariates.</param>
    /// <param name="denominators">For each trial, its rows' trials or exposures, which may be empty.</param>
    /// <param name="family">The outcomes' family.</param>
    public static TrialSource Of(TrialRows[] trials, ReadOnlyMemory<double>[] denominators, Family family) =>
        family == Family.Gaussian ? new SummarizedRows(trials) : new CollapsedRows(trials, denominators, family);

    /// <summary>
    /// The doubles that suffice for any one of the trials. Rows are collapsed only if they would otherwise be past
    /// <see cref="FitPlan.LongestWorkspace"/>, so below that limit this may be more than is needed.
    /// </summary>
    public int WorkspaceLength(FitSettings settings)
    {
        var fit = new FitPlan(settings, Shape(Enumerable.Range(0, Count).Select(Clusters).DefaultIfEmpty(1).Max()));
        FamilyChoice family = FamilyChoice.For(settings.Models);
        int bound = family.Length(fit, fit.Length, RoomBound());
        return bound <= FitPlan.LongestWorkspace ? bound : family.Length(fit, fit.Length, MostRoom());
    }

    public abstract int Clusters(int trial);

    /// <summary>The shape of a group of trials whose largest has so many clusters.</summary>
    public abstract TrialShape Shape(int clusters);

    /// <summary>The plan for a group that starts with this trial, in <see cref="PackingOrder"/>.</summary>
    public FitPlan Plan(FitSettings settings, int trial) => new(settings, Shape(Clusters(trial)));

    /// <summary>The scratch lanes that <see cref="Load"/> may need.</summary>
    public virtual long LongestTile() => 0;

    /// <summary>
    /// Writes the origin and the summaries of one trial per lane, but for what its cells will give. Spare lanes repeat
    /// the last trial, and a trial with fewer clusters than the plan is padded with absent ones.
    /// </summary>
    public abstract void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
        where T : unmanaged, ILane<T>;

    /// <summary>Each trial's rows as cells; or none, where the summaries say everything.</summary>
    public virtual TrialCells[] CellsOf(ReadOnlySpan<int> trials) => [];

    /// <summary>The room for one trial's cells, by itself.</summary>
    public CellShape RoomOf(int trial) => CellLanes.Room(CellsOf([trial]));

    /// <summary>The room that suffices for any one trial's cells.</summary>
    public CellShape MostRoom() => Enumerable.Range(0, Count).Select(RoomOf).DefaultIfEmpty().Aggregate((most, own) =>
        most with { Count = Math.Max(most.Count, own.Count), Longest = Math.Max(most.Longest, own.Longest) });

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

    /// <summary>At least <see cref="MostRoom"/>, and found without collapsing any rows.</summary>
    protected virtual CellShape RoomBound() => Count == 0 ? default : RoomOf(0);
}
