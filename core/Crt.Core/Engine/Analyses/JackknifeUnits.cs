using Crt.Kernels;

namespace Crt;

/// <summary>The kernels' rule for what the jackknife leaves out, for refits that are made outside them.</summary>
internal sealed class JackknifeUnits
{
    private readonly Kernel<Lane1, SpanMemory<Lane1>>.StrataDesign design;
    private readonly int clusters;

    public JackknifeUnits(Trial trial)
    {
        clusters = trial.Clusters.Length;
        var counted = default(Kernel<Lane1, SpanMemory<Lane1>>.StrataDesign);
        foreach (StratumCount stratum in trial.IsStratified ? StratumCount.Of(trial) : [])
        {
            counted.Add(stratum.Controls, stratum.Treated);
        }

        design = counted;
    }

    /// <summary>Whether whole strata are left out, and not clusters.</summary>
    public bool AreStrata => design.AllSmall.Value == 1;

    /// <summary>The units that compare the arms.</summary>
    public int Count => (int)design.Units(clusters).Value;

    /// <summary>Those of a model with an intercept for each stratum.</summary>
    public int DegreesOfFreedom => design.Count.Value == 0 ? Count - 1 : Math.Min(Count - 1, (int)design.WithinDf.Value);

    /// <summary>Whether the strata that have both arms have under two clusters in one of them.</summary>
    public bool AreTooFew => design.Count.Value > 0 && Math.Min(design.Controls.Value, design.Treated.Value) < 2;
}
