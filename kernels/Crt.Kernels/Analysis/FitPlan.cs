namespace Crt.Kernels;

/// <summary>
/// The settings, and the regions that each stage has reserved in one trial's workspace. The results come first and the
/// input next, so that each moves to or from a device in one copy.
/// </summary>
internal readonly struct FitPlan
{
    /// <summary>The most doubles that one trial may need: 1 GiB.</summary>
    public const int LongestWorkspace = 1 << 27;

    public readonly FitSettings Settings;

    /// <summary>As in <see cref="TrialShape"/>.</summary>
    public readonly int Clusters, Blocks, Covariates, Varying;

    /// <summary>
    /// The most covariates in any of the models, a totals model's size among them, and the most columns of Q.
    /// </summary>
    public readonly int MostCovariates, MostColumns;

    public readonly ResultLayout Results;
    public readonly SummaryLayout Input;
    public readonly RowLayout Rows;
    public readonly ClassLayout Classes;
    public readonly WoodburyLayout Woodbury;
    public readonly AbsorptionLayout Absorption;
    public readonly EffectsLayout Effects;
    public readonly InfluenceLayout Influence;
    public readonly StrataLayout Strata;
    public readonly SandwichLayout Sandwich;
    public readonly KenwardRogerLayout KenwardRoger;
    public readonly JackknifeLayout Jackknife;
    public readonly DowndatingLayout Downdating;

    /// <summary>Where the results end, and where all that a fit reads ends.</summary>
    public readonly int ResultsEnd, InputEnd;

    /// <summary>The workspace's length; above <see cref="LongestWorkspace"/> the regions mean nothing.</summary>
    public readonly int Length;

    public FitPlan(FitSettings settings, int clusters, int covariates)
        : this(settings, new TrialShape(clusters, covariates))
    {
    }

    public FitPlan(FitSettings settings, TrialShape shape)
    {
        Settings = settings;
        (Clusters, Blocks, Covariates, Varying) = (shape.Clusters, shape.Blocks, shape.Covariates, shape.Varying);
        (MostCovariates, MostColumns) = (Covariates, Design.FirstCovariate);
        for (int slot = 0; slot < settings.Models.Count; slot++)
        {
            Design design = settings.Models[slot].DesignFor(Covariates);
            MostCovariates = Math.Max(MostCovariates, design.Covariates);
            MostColumns = Math.Max(MostColumns, design.Columns);
        }

        var layout = new Layout();
        Results = new ResultLayout(ref layout, settings, Clusters, MostColumns);
        ResultsEnd = layout.Length;
        Input = new SummaryLayout(ref layout, shape, settings);
        InputEnd = layout.Length;
        Rows = new RowLayout(ref layout, Blocks, MostCovariates);
        Classes = new ClassLayout(ref layout, settings, shape, MostCovariates, MostColumns);
        Woodbury = new WoodburyLayout(ref layout, Classes.Sizes.Length, MostColumns);
        Absorption = new AbsorptionLayout(ref layout, settings, Clusters, MostColumns);
        Effects = new EffectsLayout(ref layout, settings, Clusters, MostColumns);
        Influence = new InfluenceLayout(ref layout, settings, Clusters, MostCovariates);
        Strata = new StrataLayout(ref layout, settings, Clusters, Results.Stride);
        Sandwich = new SandwichLayout(ref layout, settings, shape, MostColumns);
        KenwardRoger = new KenwardRogerLayout(ref layout, settings, Clusters, MostColumns);
        Jackknife = new JackknifeLayout(ref layout, settings, Clusters);
        Downdating = Jackknife.Table.Length > 0 ? new DowndatingLayout(ref layout, Clusters, Rows, MostColumns) : default;
        Length = layout.Length;
    }
}
