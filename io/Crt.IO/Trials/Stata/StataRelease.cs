namespace Crt.IO;

/// <summary>What differs between the releases of the .dta format. Lengths are in bytes.</summary>
internal readonly record struct StataRelease(int Number)
{
    public const int Oldest = 105, Newest = 121;

    /// <summary>Whether its parts stand between tags, and not in fixed fields.</summary>
    public bool IsTagged => Number >= 117;

    /// <summary>Of a variable's name, or of that of a set of value labels.</summary>
    public int NameLength => Number >= 118 ? 129 : Number >= 110 ? 33 : 9;

    /// <summary>Of a variable's own label, and without tags of the file's too.</summary>
    public int TitleLength => Number >= 118 ? 321 : Number >= 108 ? 81 : 32;

    public int FormatLength => Number >= 118 ? 57 : Number >= 114 ? 49 : 12;

    /// <summary>Of a variable's number. Releases 119 and 121 are for files of more than 32,767 variables.</summary>
    public int VariableNumberLength => Number is 119 or 121 ? 4 : 2;

    /// <summary>Of the number that gives a characteristic's length.</summary>
    public int CharacteristicSizeLength => Number >= 110 ? 4 : 2;

    /// <summary>Whether numeric types are letters, and a string's type is its width plus 127.</summary>
    public bool HasLetterTypes => Number <= 110;

    /// <summary>Whether a value label has 8 characters and a code of 2 bytes.</summary>
    public bool HasShortLabels => Number < 108;

    /// <summary>Whether a variable may stand for one in another of Stata's frames.</summary>
    public bool HasAliases => Number >= 120;

    /// <summary>How many of the missing values .a to .z it has.</summary>
    public int ExtendedMissing => Number >= 113 ? 26 : 0;

    /// <summary>The double that was the missing value until Stata 6, or else NaN.</summary>
    public double FormerMissing => Number < 108 ? Math.ScaleB(1, 333) : double.NaN;

    /// <summary>
    /// The bits that the variable's number may take in a long string's key. With 4-byte numbers it should take 24, but
    /// haven gives it 16.
    /// </summary>
    public int[] KeySplits => Number == 117 ? [32] : VariableNumberLength == 4 ? [24, 16] : [16];

    /// <summary>Whether a file starts as one without tags does. Stata never wrote releases 106, 107 and 109.</summary>
    public static bool StartsUntagged(ReadOnlySpan<byte> start) =>
        start is [Oldest or 108 or (>= 110 and <= 116), 1 or 2, 1, ..];
}
