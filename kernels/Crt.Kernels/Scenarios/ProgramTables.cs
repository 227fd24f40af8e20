namespace Crt.Kernels;

/// <summary>An entry of a program's tables: an operand, and the place that its value goes to.</summary>
internal readonly struct TableEntry(int place, int operand)
{
    public const int Length = 2;

    public readonly int Place = place;
    public readonly int Operand = operand;
}

/// <summary>The tables that follow a program's instructions, and say where its results are.</summary>
internal static class ProgramTables<TTape>
    where TTape : struct, ITape
{
    /// <summary>
    /// An analyzed variable, by its place among the means. First come those with a row in W_i, in its order, and then
    /// the covariates that a block shares.
    /// </summary>
    [MethodImpl(Inline)]
    public static TableEntry Variable(in ProgramShape shape, TTape tape, int index) => At(shape, tape, index);

    /// <summary>A loading that is not 0, by its place in their matrix. The constant ones come first.</summary>
    [MethodImpl(Inline)]
    public static TableEntry Loading(in ProgramShape shape, TTape tape, int index) =>
        At(shape, tape, shape.Covariates + 1 + index);

    [MethodImpl(Inline)]
    private static TableEntry At(in ProgramShape shape, TTape tape, int index)
    {
        int at = shape.Instructions * Instruction.Length + index * TableEntry.Length;
        return new TableEntry(tape.Code(at), tape.Code(at + 1));
    }
}
