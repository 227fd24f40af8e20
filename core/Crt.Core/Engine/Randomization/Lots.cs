namespace Crt;

/// <summary>
/// The random numbers of an allocation: SplitMix64, with a stream for each purpose. A seed's allocation and the stored
/// spaces depend on every step here, so none may change.
/// </summary>
internal sealed class Lots
{
    private ulong state;

    private Lots(long seed, ulong purpose) => state = Mix(Mix((ulong)seed) + purpose);

    public static Lots ForRounding(long seed) => new(seed, 1);

    public static Lots ForCandidates(long seed) => new(seed, 2);

    public static Lots ForChoice(long seed) => new(seed, 3);

    public static Lots ForTest(long seed) => new(seed, 4);

    /// <summary>
    /// Each of 0 to count - 1 with the same chance. A draw from the last, incomplete run of them is made again.
    /// </summary>
    public long Below(long count)
    {
        while (true)
        {
            ulong draw = Mix(state += 0x9E37_79B9_7F4A_7C15), rest = draw % (ulong)count;
            if (draw - rest <= ulong.MaxValue - ((ulong)count - 1))
            {
                return (long)rest;
            }
        }
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58_476D_1CE4_E5B9;
        z = (z ^ (z >> 27)) * 0x94D0_49BB_1331_11EB;
        return z ^ (z >> 31);
    }
}
