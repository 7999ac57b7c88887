namespace BidOrleans.Journal;

/// <summary>A campaign's latest adjustments, by which a repeat is known. Each has its time.</summary>
internal sealed class AdjustmentBook
{
    public const int MaxKept = 1000;

    private readonly List<Adjustment> kept = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Adjustment> Kept => kept;

    /// <summary>The sum of all that there have ever been.</summary>
    public double Sum { get; private set; }

    /// <summary>One that is dated by this Unix millisecond might repeat one that has been forgotten.</summary>
    public long ForgottenTo { get; private set; }

    /// <summary>The latest Unix millisecond up to which a bill has settled the bids, or 0.</summary>
    public long SettledTo => kept.Where(adjustment => adjustment.Settles).Select(TimeOf).DefaultIfEmpty().Max();

    public static byte[] Encode(IEnumerable<Adjustment> adjustments)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var adjustment in adjustments)
        {
            writer.Write(adjustment.Id);
            writer.Write(adjustment.Amount);
            writer.Write(TimeOf(adjustment));
            writer.Write(adjustment.Note ?? "");
            writer.Write(adjustment.Settles);
        }

        return bytes.ToArray();
    }

    public static List<Adjustment> Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        List<Adjustment> adjustments = [];
        try
        {
            while (reader.BaseStream.Position < bytes.Length)
                adjustments.Add(ReadOne(reader));
        }
        catch (Exception e) when (e is IOException or FormatException or ArgumentOutOfRangeException)
        {
            throw new InvalidDataException($"An adjustment is damaged: {e.Message}", e);
        }

        return adjustments;
    }

    public static long TimeOf(Adjustment adjustment) => adjustment.Time!.Value.ToUnixTimeMilliseconds();

    public void Read(BinaryReader reader)
    {
        Sum = reader.ReadDouble();
        ForgottenTo = reader.ReadInt64();
        kept.AddRange(Decode(reader.ReadArray<byte>()));
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Sum);
        writer.Write(ForgottenTo);
        writer.WriteArray<byte>(Encode(kept));
    }

    public Adjustment? Find(string id) => kept.Find(adjustment => adjustment.Id == id);

    public void Add(Adjustment adjustment)
    {
        Sum += adjustment.Amount;
        kept.Add(adjustment);
        if (kept.Count <= MaxKept)
            return;
        ForgottenTo = Math.Max(ForgottenTo, TimeOf(kept[0]));
        kept.RemoveAt(0);
    }

    private static Adjustment ReadOne(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadDouble())
        {
            Time = DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64()),
            Note = reader.ReadString() is { Length: > 0 } note ? note : null,
            Settles = reader.ReadBoolean(),
        };
}
