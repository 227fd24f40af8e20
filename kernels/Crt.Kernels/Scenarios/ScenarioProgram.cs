namespace Crt.Kernels;

/// <summary>What an instruction computes from its operands a, b, c and d.</summary>
internal enum Operation
{
    Copy, Add, Subtract, Multiply, Divide, MultiplyAdd, Power,
    Less, LessOrEqual, Equal, NotEqual, Min, Max,
    Abs, Sqrt, Exp, Log, Sin, Cos, Round, Logistic,

    /// <summary>a where b &lt;= a &lt;= c, else NaN: the check on a distribution's parameter.</summary>
    Within,

    /// <summary>(a - d) b + c, where d is the same throughout a block: a slope on a centered covariate.</summary>
    CenteredMultiplyAdd,
    Mean, Next,

    // The draws, each standard: c holds the stream.
    Normal, Uniform, Gamma, Poisson, Binomial,

    /// <summary>z a + b for each individual's standard normal z, where a is the same throughout a block.</summary>
    ScaledNormal,
}

/// <summary>How often a value varies. An operand is its register's number times 4, plus this.</summary>
internal enum Extent
{
    Constant,

    /// <summary>Once for each unit that is randomized.</summary>
    Cluster,

    /// <summary>Once for each of a cluster's <see cref="Blocks"/>, which has its own size, arm and means.</summary>
    Block,

    Individual,
}

internal enum Scheme
{
    Bernoulli,
    Complete,
    Stratified,

    /// <summary>Neighbours in the order of the strata variable form pairs.</summary>
    Matched,
}

/// <summary>How a program comes to each block's summary.</summary>
internal enum Route
{
    /// <summary>It draws the individuals, and the kernels summarize them.</summary>
    Rows,

    /// <summary>It draws no individual: it computes the means, and the loadings of <see cref="SourceShape"/>.</summary>
    Summaries,
}

/// <summary>The encoding of instructions, and the registers with a fixed meaning.</summary>
internal static class Instruction
{
    public const int Operation = 0, Target = 1, A = 2, B = 3, C = 4, D = 5;

    /// <summary>1 if the unobserved individuals are needed too, because the value reaches a mean() or a next().</summary>
    public const int WholePopulation = 6;
    public const int Length = 7;

    /// <summary>Block registers. The first individual registers are the covariates that vary, then the outcome.</summary>
    public const int ArmRegister = 0, SizeRegister = 1, StratumRegister = 2, FixedRegisters = 3;

    public static int Operand(Extent extent, int register) => register * 4 + (int)extent;

    [MethodImpl(Inline)]
    public static Extent ExtentOf(int operand) => (Extent)(operand & 3);

    [MethodImpl(Inline)]
    public static int RegisterOf(int operand) => operand >> 2;
}

/// <summary>A program's dimensions and design. Plain numbers throughout, since it is passed to the device.</summary>
internal record struct ProgramShape
{
    /// <summary>Where each part ends: what precedes assignment, the other shared values, and the individuals'.</summary>
    public int BeforeAssignment, BeforeIndividuals, Instructions;

    public int Constants, ClusterRegisters, BlockRegisters, IndividualRegisters, Covariates;

    /// <summary>How many of the covariates are the same throughout a block, and so have no part in W_i.</summary>
    public int BlockCovariates;

    public Route Route;

    /// <summary>
    /// Where outcomes can be missing, an operand: with rows, whether each individual's is seen, and with summaries, how
    /// many are. Otherwise 0.
    /// </summary>
    public int Observed;

    public SourceShape Sources;

    /// <summary>The source population of each block; 0 if that is the observed size.</summary>
    public int Population;

    /// <summary>The largest size allowed.</summary>
    public int Capacity;

    public Scheme Scheme;

    /// <summary>If not 0, clusters are not computed but resampled from a <see cref="Pool"/> of this many.</summary>
    public int PoolSize;

    /// <summary>The pool's units and residuals.</summary>
    public int PoolUnits, PoolResiduals;

    /// <summary>The probability of treatment; 0 if it differs between strata.</summary>
    public double Pi;

    /// <summary>Where <see cref="Pi"/> is 0, the operand that holds each cluster's.</summary>
    public int VaryingPi;

    /// <summary>About how many rows it costs to draw a cluster.</summary>
    public double TypicalRows;
}

/// <summary>A compiled scenario. Its code is the instructions, then the <see cref="ProgramTables{TTape}"/>.</summary>
internal sealed record ScenarioProgram(ProgramShape Shape, int[] Code, double[] Constants);

/// <summary>A program's arrays, which all lanes share: spans on the CPU, views on a GPU.</summary>
internal interface ITape
{
    int Code(int index);

    double Constant(int index);
}

internal readonly struct ArrayTape(ScenarioProgram program) : ITape
{
    private readonly int[] code = program.Code;
    private readonly double[] constants = program.Constants;

    [MethodImpl(Inline)]
    public int Code(int index) => code[index];

    [MethodImpl(Inline)]
    public double Constant(int index) => constants[index];
}
