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

    private const ulong Multiplier0 = 0xD2511F53, Multiplier1 = 0xCD9E8D57;

    /// <summary>
    /// Sets up a generator: the round keys, then each lane's replicate number. A key is in the low half of its lane,
    /// below that of the round before.
    /// </summary>
    [MethodImpl(Stage)]
    public static void Seed(TMemory generator, long seed, T replicate)
    {
        ulong keys0 = 0, keys1 = 0;
        for (int round = 0; round < Generator.Rounds; round++)
        {
            keys0 = (keys0 << 32) | (((ulong)seed + (ulong)round * KeyStep0) & uint.MaxValue);
            keys1 = (keys1 << 32) | ((((ulong)seed >> 32) + (ulong)round * KeyStep1) & uint.MaxValue);
            generator[2 * round] = T.FromBits(keys0);
            generator[2 * round + 1] = T.FromBits(keys1);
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
    /// <paramref name="spacing"/>-th lane.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Fill(
        TMemory generator, int stream, int cluster, int clusters, int blocks, TMemory words, int spacing)
    {
        FirstRounds(generator, stream, cluster, clusters, blocks, words, spacing);
        LastRounds(generator, clusters * blocks, words, spacing);
    }

    /// <summary>
    /// Writes the words after three rounds, with the fourth's keys added. The parts of a counter have hardly met by
    /// then, so of the six products, one serves every block and three serve a block of every cluster.
    /// </summary>
    [MethodImpl(Stage)]
    private static void FirstRounds(
        TMemory generator, int stream, int firstCluster, int clusters, int blocks, TMemory words, int spacing)
    {
        T ofStream = Product1(T.FromBits((ulong)stream)), one = T.FromBits(1);
        T withCluster = High(ofStream) ^ generator[0], withBlock = generator[Generator.Replicate] ^ generator[1];
        T start = T.FromBits((ulong)firstCluster), block = 0;
        for (int b = 0; b < blocks; b++, block = T.AddBits(block, one))
        {
            // The product of each round that knows the block and not the cluster.
            T round1 = Product0(block);
            T round2 = Product1(High(round1) ^ withBlock);
            T round3 = Product0(T.Xor(ofStream, generator[2], High(round2)));
            T withRound2 = round1 ^ generator[3], cluster = start;
            T first = T.ShiftLeft(round2, 32) ^ generator[6], second = round3 ^ generator[7];
            for (int c = 0, at = 2 * spacing * b; c < clusters; c++, at += 2 * spacing * blocks)
            {
                // The other products of rounds 2 and 3.
                T ofCluster = Product0(cluster ^ withCluster);
                words[at] = Product1(High(ofCluster) ^ withRound2) ^ first;
                words[at + spacing] = T.ShiftLeft(ofCluster, 32) ^ second;
                cluster = T.AddBits(cluster, one);
            }
        }
    }

    /// <summary>
    /// The other seven rounds, in place. One block is a single chain of latencies, so several are in flight at once: as
    /// many as the registers hold. Where too few are left, the last is worked more than once.
    /// </summary>
    [MethodImpl(Stage)]
    private static void LastRounds(TMemory generator, int blocks, TMemory words, int spacing)
    {
        int step = 2 * spacing, last = (blocks - 1) * step;
        for (int at = 0; at <= last; at += 3 * step)
        {
            TMemory atA = words.At(at), atB = words.At(Math.Min(at + step, last));
            TMemory atC = words.At(Math.Min(at + 2 * step, last));
            State a = new(atA[0], atA[spacing]), b = new(atB[0], atB[spacing]), c = new(atC[0], atC[spacing]);
            TMemory keys = generator.At(2 * 5);
            for (int round = 5; round < Generator.Rounds; round += 2, keys = keys.At(4))
            {
                T keys0 = keys[0], keys1 = keys[1];
                a.TwoRounds(keys0, keys1);
                b.TwoRounds(keys0, keys1);
                c.TwoRounds(keys0, keys1);
            }

            a.Finish(atA, spacing);
            b.Finish(atB, spacing);
            c.Finish(atC, spacing);
        }
    }

    [MethodImpl(Inline)]
    private static T Product0(T x) => T.MultiplyLowHalves(x, T.FromBits(Multiplier0));

    [MethodImpl(Inline)]
    private static T Product1(T x) => T.MultiplyLowHalves(x, T.FromBits(Multiplier1));

    [MethodImpl(Inline)]
    private static T High(T word) => T.ShiftRight(word, 32);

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

        [MethodImpl(Inline)]
        public State(T first, T second)
        {
            x0 = High(first);
            x1 = first;
            x2 = High(second);
            x3 = second;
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
            T product0 = Product0(x0), product1 = Product1(x2);
            x0 = T.Xor(x1, key0, High(product1));
            x1 = product1;
            x2 = T.Xor(x3, key1, High(product0));
            x3 = product0;
        }

        /// <summary>
        /// A round whose keys are already in x1 and x3, and another. The high half of a product meets its own round's
        /// key and the low half the next round's, so one operation adds both, and the next keys are in place again.
        /// </summary>
        [MethodImpl(Inline)]
        public void TwoRounds(T keys0, T keys1)
        {
            T product0 = Product0(x0), product1 = Product1(x2);
            x0 = x1 ^ High(product1);
            x2 = x3 ^ High(product0);
            x3 = Product0(x0) ^ keys1;
            x1 = Product1(x2) ^ keys0;
            x0 = product1 ^ High(x1);
            x2 = product0 ^ High(x3);
        }

        /// <summary>A last round whose keys are in place. It mixes in the high halves, and so gives whole words.</summary>
        [MethodImpl(Inline)]
        public readonly void Finish(TMemory words, int spacing)
        {
            words[0] = Product1(x2) ^ T.ShiftLeft(x1, 32);
            words[spacing] = Product0(x0) ^ T.ShiftLeft(x3, 32);
        }

        [MethodImpl(Inline)]
        private static T Join(T high, T low) => T.Overlay(uint.MaxValue, low, T.ShiftLeft(high, 32));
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
