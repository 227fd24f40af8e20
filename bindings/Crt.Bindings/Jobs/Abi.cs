namespace Crt.Bindings;

// The enumerations and structs of bindings/r/src/crt_jobs.h, field for field.
#pragma warning disable CS0649

internal enum ColumnKind
{
    Doubles,
    Integers,
    Text,
    Categories,
    Days,
    Minutes,
    Constant,
    Unreadable,
}

internal unsafe struct NativeColumn
{
    public ColumnKind Kind;
    public int Rows, FirstCode, WordCount;
    public void* Values;
    public byte** Words;
    public double* Labelled;
}

internal unsafe struct NativeHeader
{
    public byte* Name;
    public byte** Columns;
    public int ColumnCount;
}

internal enum ValueKind
{
    Null,
    Numbers,
    WholeNumbers,
    Flags,
    Strings,
    Array,
    Object,
}

internal unsafe struct NativeValue
{
    public ValueKind Kind;
    public int Length;
    public byte* Name;
    public void* Items;
}
