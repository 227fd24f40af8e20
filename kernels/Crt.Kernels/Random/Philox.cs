namespace Crt.Kernels;

/// <summary>
/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): 128 random bits as a function of a counter and a key. The key
/// is the seed, and the counter is (block, cluster, stream, replicate), so a draw is the same wherever it is made.
/// </summary>
internal static class Philox<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>What each round adds to the two halves of the key.</summary>
    private const ulong KeyStep0 = 0x9E3779B9, KeyStep1 = 0xBB67AE85;

    /// <summary>Sets up a generator: the round keys, then each lane's replicate number.</summary>
    [MethodImpl(Stage)]
    public static void Seed(TMemory generator, long seed, T replicate)
    {
        for (int round = 0; round < Generator.Rounds; round++)
        {
            generator[2 * round] = T.FromBits((ulong)seed + (ulong)round * KeyStep0);
            generator[2 * round + 1] = T.FromBits(((ulong)seed >> 32) + (ulong)round * KeyStep1);
        }

        // Adding 2^52 leaves a whole number in the low bits.
        generator[Generator.Replicate] = replicate + 4503599627370496.0;
    }

    /// <summary>One block, as two 64-bit words.</summary>
    [MethodImpl(Inline)]
    public static void Draw(TMemory generator, int block, int cluster, int stream, out T first, out T second) =>
        new Key(generator).Draw(block, cluster, stream, out first, out second);

    /// <summary>
    /// Writes <paramref name="blocks"/> blocks for each of a run of clusters, a word to every
    /// <paramref name="spacing"/>-th lane. One block is a single chain of latencies, so several are in flight at once:
    /// as many as the registers hold.
    /// </summary>
    [MethodImpl(Stage)]
    public static void Fill(
        TMemory generator, int stream, int cluster, int clusters, int blocks, TMemory words, int spacing)
    {
        T replicate = generator[Generator.Replicate];
        int block = 0, left = clusters * blocks;
        while (left > 0)
        {
            State a = Next(ref block, ref cluster, blocks, stream, replicate);
            State b = Next(ref block, ref cluster, blocks, stream, replicate);
            State c = Next(ref block, ref cluster, blocks, stream, replicate), d = c, e = c, f = c;
            if (T.Width == 8)
            {
                d = Next(ref block, ref cluster, blocks, stream, replicate);
                e = Next(ref block, ref cluster, blocks, stream, replicate);
                f = Next(ref block, ref cluster, blocks, stream, replicate);
            }

            TMemory keys = generator;
            for (int round = 0; round < Generator.Rounds; round++, keys = keys.At(2))
            {
                T key0 = keys[0], key1 = keys[1];
                a.Round(key0, key1);
                b.Round(key0, key1);
                c.Round(key0, key1);
                if (T.Width == 8)
                {
                    d.Round(key0, key1);
                    e.Round(key0, key1);
                    f.Round(key0, key1);
                }
            }

            words = c.Store(b.Store(a.Store(words, spacing, left), spacing, left - 1), spacing, left - 2);
            left -= 3;
            if (T.Width == 8)
            {
                words = f.Store(e.Store(d.Store(words, spacing, left), spacing, left - 1), spacing, left - 2);
                left -= 3;
            }
        }
    }

    [MethodImpl(Inline)]
    private static State Next(ref int block, ref int cluster, int blocks, int stream, T replicate)
    {
        var state = new State(block, cluster, stream, replicate);
        if (++block == blocks)
        {
            block = 0;
            cluster++;
        }

        return state;
    }

    /// <summary>A generator held in registers, which works out each round's key rather than read it.</summary>
    internal readonly struct Key
    {
        private readonly T low, high, replicate;

        [MethodImpl(Inline)]
        public Key(TMemory generator)
        {
            low = generator[0];
            high = generator[1];
            replicate = generator[Generator.Replicate];
        }

        [MethodImpl(Inline)]
        public void Draw(int block, int cluster, int stream, out T first, out T second)
        {
            var state = new State(block, cluster, stream, replicate);
            T key0 = low, key1 = high;
            for (int round = 0; round < Generator.Rounds; round++)
            {
                state.Round(key0, key1);
                key0 = T.AddBits(key0, T.FromBits(KeyStep0));
                key1 = T.AddBits(key1, T.FromBits(KeyStep1));
            }

            first = state.First;
            second = state.Second;
        }
    }

    /// <summary>Four 32-bit words, each in the low half of a lane. The high halves are never read.</summary>
    private struct State
    {
        private T x0, x1, x2, x3;

        [MethodImpl(Inline)]
        public State(int block, int cluster, int stream, T replicate)
        {
            x0 = T.FromBits((ulong)block);
            x1 = T.FromBits((ulong)cluster);
            x2 = T.FromBits((ulong)stream);
            x3 = replicate;
        }

        public readonly T First
        {
            [MethodImpl(Inline)]
            get => Join(x0, x1);
        }

        public readonly T Second
        {
            [MethodImpl(Inline)]
            get => Join(x2, x3);
        }

        [MethodImpl(Inline)]
        public void Round(T key0, T key1)
        {
            T product0 = T.MultiplyLowHalves(x0, T.FromBits(0xD2511F53));
            T product1 = T.MultiplyLowHalves(x2, T.FromBits(0xCD9E8D57));
            x0 = T.Xor(x1, key0, T.ShiftRight(product1, 32));
            x1 = product1;
            x2 = T.Xor(x3, key1, T.ShiftRight(product0, 32));
            x3 = product0;
        }

        [MethodImpl(Inline)]
        public readonly TMemory Store(TMemory words, int spacing, int left)
        {
            if (left > 0)
            {
                words[0] = First;
                words[spacing] = Second;
            }

            return words.At(2 * spacing);
        }

        [MethodImpl(Inline)]
        private static T Join(T high, T low) => T.Blend(uint.MaxValue, low, T.ShiftLeft(high, 32));
    }
}

/// <summary>The layout of a generator in the workspace, and the use of the counter's stream word.</summary>
internal static class Generator
{
    public const int Rounds = 10;
    public const int Replicate = 2 * Rounds;
    public const int Length = Replicate + 1;

    /// <summary>The low bits of the stream name a draw in the scenario; the rest count a sampler's attempts.</summary>
    public const int Attempt = 1 << 12;

    public const int AssignmentStream = 0;
    public const int RoundingStream = 1;
    public const int ResamplingStream = 2;

    /// <summary>What is drawn in place of rows: see <see cref="Route.Summaries"/>.</summary>
    public const int SourceStream = 3;
    public const int AcceptanceStream = 4;
    public const int ChiSquareStream = 5;
    public const int EventStream = 6;
    public const int UnobservedEventStream = 7;

    public const int FirstScenarioStream = 8;
}
