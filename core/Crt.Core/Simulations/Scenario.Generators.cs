using MathNet.Numerics.Random;

namespace Crt;

public sealed partial record Scenario
{
    /// <summary>Whether trials can be drawn in which treatment has no effect.</summary>
    internal bool HasNull => Source is not GeneratedClusters { IsFixed: true };

    /// <summary>
    /// Trials of one design from a function of your own. There is no type I error or search for it, since neither
    /// its effect nor its size can be changed.
    /// </summary>
    /// <param name="name">What results call it.</param>
    /// <param name="effect">The true effect, as a difference.</param>
    /// <param name="generate">
    /// From the seed and the replicate's number to its rows. It is called from several threads at once, so it must
    /// depend on nothing else: see <see cref="RandomFor"/>. If it throws, that replicate fails.
    /// </param>
    public static Result<Scenario> FromGenerator(string name, double effect, Func<long, int, TrialData> generate) =>
        Generated(name, new DesignPoint(2, 1, effect), generate);

    /// <summary>Trials from a function of your own that takes the design too, so that a search can vary it.</summary>
    /// <param name="name">What results call it.</param>
    /// <param name="design">The design to begin with.</param>
    /// <param name="generate">From the design, the seed and the replicate's number to its rows.</param>
    public static Result<Scenario> FromGenerator(
        string name, DesignPoint design, Func<DesignPoint, long, int, TrialData> generate) =>
        Generated(name, design, generate);

    /// <summary>
    /// Random numbers for one replicate of a generator. <c>new Random(replicate)</c> will not do: the streams of
    /// neighbouring seeds are correlated.
    /// </summary>
    public static Random RandomFor(long seed, int replicate)
    {
        // Xoshiro scrambles its seed, so it is enough that seeds start far apart. The factor is 2^64 / golden ratio.
        int start = unchecked((int)(((ulong)seed * 0x9E3779B97F4A7C15) >> 32));
        return new Xoshiro256StarStar(unchecked(start + replicate), threadSafe: false);
    }

    private static Result<Scenario> Generated(string name, DesignPoint design, Delegate generate) =>
        GeneratedClusters.Create(name, design, generate).Bind(source =>
            new Scenario(source.Definition, source).Redefined(source.Definition));
}
