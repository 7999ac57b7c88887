namespace BidOrleans.Journal;

/// <summary>
/// The fields that only the record of a live bid has: flags, its deadlines as milliseconds after the bid, and what the
/// flags announce.
/// </summary>
internal static class LiveFieldCodec
{
    /// <summary>The top bits of the flags are 0, or 1 more than the kind that was heard before.</summary>
    private const int BeforeShift = 13;

    /// <summary>Two bits from here on are the bid's <see cref="Arm"/>.</summary>
    private const int ArmShift = 8;
    private const int ArmMask = 3;
    private const int WitnessShift = 5;

    [Flags]
    private enum Has : ushort
    {
        Nothing = 0,
        Count = 1,
        Sample = 2,
        LateWin = 4,
        NoLesson = 8,
        PlacedBid = 16,
        EarlierBid = 32,
        Lease = 64,
        OfferedBid = 128,
        EarlierPrice = 1024,
        More = 2048,
        Exchange = 4096,
    }

    /// <summary>
    /// The flags that format 4 added. Two bits from <see cref="WitnessShift"/> on are the charge's witness.
    /// </summary>
    [Flags]
    private enum Also : byte
    {
        Nothing = 0,
        Probe = 1,
        BillWait = 2,
        AwaitsBill = 4,
        AwaitedBill = 8,
        PastBilling = 16,
    }

    public static int SizeOf(in LogRecord record) =>
        sizeof(Has)
        + (2 * sizeof(uint))
        + (record.Revision.EarlierBid is null ? 0 : sizeof(double))
        + (record.Issued.Lease == 0 ? 0 : sizeof(uint))
        + (KeepsOffer(record) ? sizeof(double) : 0)
        + (record.Issued.Arm.Arm == Arm.None ? 0 : sizeof(ushort))
        + (record.Revision.EarlierPrice is null ? 0 : sizeof(double))
        + (record.Issued.Exchange == 0 ? 0 : sizeof(byte))
        + SizeOfMore(record);

    public static void Write(ref ByteWriter writer, in LogRecord record)
    {
        var before = record.Revision.Before is { } kind ? 1 + (int)kind : 0;
        writer.Write(FlagsOf(record) | (Has)(before << BeforeShift) | (Has)((int)record.Issued.Arm.Arm << ArmShift));
        writer.Write((uint)(record.Issued.Deadlines.ExpiresAt - record.Issued.Time));
        writer.Write((uint)Math.Max(0, record.Issued.Deadlines.LossAt - record.Issued.Time));
        if (record.Revision.EarlierBid is { } earlier)
            writer.Write(earlier);
        if (record.Issued.Lease != 0)
            writer.Write(record.Issued.Lease);
        if (KeepsOffer(record))
            writer.Write(record.Issued.Price);
        if (record.Issued.Arm.Arm != Arm.None)
            writer.Write(record.Issued.Arm.Detail);
        if (record.Issued.Exchange != 0)
            writer.Write(record.Issued.Exchange);
        if (record.Revision.EarlierPrice is { } price)
            writer.Write(price);
        WriteMore(ref writer, record);
    }

    /// <summary>
    /// The record so far has the price at which it counts, which the flags may show to be a placed one.
    /// </summary>
    public static LogRecord Read(ref ByteReader reader, in LogRecord record)
    {
        var flags = reader.Read<Has>();
        var before = (int)flags >> BeforeShift;
        var arm = (Arm)(((int)flags >> ArmShift) & ArmMask);
        var window = reader.Read<uint>();
        var wait = reader.Read<uint>();
        double? earlierBid = flags.HasFlag(Has.EarlierBid) ? reader.Read<double>() : null;
        var time = record.Issued.Time;
        var issued = record.Issued with
        {
            Deadlines = new(ExpiresAt: time + window, LossAt: wait == 0 ? 0 : time + wait),
            IsSilenceTracked = flags.HasFlag(Has.Count),
            IsSampled = flags.HasFlag(Has.Sample),
            TeachesNothing = flags.HasFlag(Has.NoLesson),
            Lease = flags.HasFlag(Has.Lease) ? reader.Read<uint>() : 0,
            Price = flags.HasFlag(Has.OfferedBid) ? reader.Read<double>() : record.Bid,
            Arm = arm == Arm.None ? default : new(arm, reader.Read<ushort>()),
            Exchange = flags.HasFlag(Has.Exchange) ? (byte)(reader.Read<byte>() & ExchangeNumber.Greatest) : default,
        };
        var read = new LogRecord(issued)
        {
            Heard = record.Heard with { PlacedPrice = flags.HasFlag(Has.PlacedBid) ? record.Bid : null },
            Revision = record.Revision with
            {
                IsLateWin = flags.HasFlag(Has.LateWin),
                Before = before == 0 ? null : (OutcomeKind)Math.Min(before - 1, (int)OutcomeKind.Win),
                EarlierBid = earlierBid,
                EarlierPrice = flags.HasFlag(Has.EarlierPrice) ? reader.Read<double>() : null,
            },
        };
        return flags.HasFlag(Has.More) ? ReadMore(ref reader, read) : read;
    }

    private static Also MoreOf(in LogRecord record) =>
        (record.Issued.IsProbe ? Also.Probe : 0)
        | (record.Issued.Deadlines.BillWait > 0 ? Also.BillWait : 0)
        | (record.Heard.AwaitsBill ? Also.AwaitsBill : 0)
        | (record.Revision.AwaitedBill ? Also.AwaitedBill : 0)
        | (record.Revision.IsPastBilling ? Also.PastBilling : 0)
        | (Also)((int)record.Heard.Charge.Witness << WitnessShift);

    private static int SizeOfMore(in LogRecord record) =>
        (MoreOf(record) == Also.Nothing ? 0 : sizeof(Also))
        + (record.Issued.Deadlines.BillWait == 0 ? 0 : sizeof(ushort))
        + (record.Heard.Charge.Witness == Witness.None ? 0 : sizeof(double));

    private static void WriteMore(ref ByteWriter writer, in LogRecord record)
    {
        if (MoreOf(record) is not Also.Nothing and var flags)
            writer.Write(flags);
        if (record.Issued.Deadlines.BillWait > 0)
            writer.Write(record.Issued.Deadlines.BillWait);
        if (record.Heard.Charge.Witness != Witness.None)
            writer.Write(record.Heard.Charge.Price);
    }

    private static LogRecord ReadMore(ref ByteReader reader, in LogRecord record)
    {
        var flags = reader.Read<Also>();
        var witness = (Witness)(((int)flags >> WitnessShift) & 3);
        var deadlines = record.Issued.Deadlines with
        {
            BillWait = flags.HasFlag(Also.BillWait) ? reader.Read<ushort>() : default,
        };
        return new(record.Issued with { IsProbe = flags.HasFlag(Also.Probe), Deadlines = deadlines })
        {
            Heard = record.Heard with
            {
                Charge = witness == Witness.None ? default : new(witness, reader.Read<double>()),
                AwaitsBill = flags.HasFlag(Also.AwaitsBill),
            },
            Revision = record.Revision with
            {
                AwaitedBill = flags.HasFlag(Also.AwaitedBill),
                IsPastBilling = flags.HasFlag(Also.PastBilling),
            },
        };
    }

    /// <summary>
    /// Once another price has been placed, only a lease and a holdout still need the one that was offered.
    /// </summary>
    private static bool KeepsOffer(in LogRecord record) =>
        record.IsPlaced && record.Issued is not { Lease: 0, Arm.Arm: Arm.None };

    private static Has FlagsOf(in LogRecord record) =>
        If(record.Issued.IsSilenceTracked, Has.Count)
        | If(record.Issued.IsSampled, Has.Sample)
        | If(record.Revision.IsLateWin, Has.LateWin)
        | If(record.Issued.TeachesNothing, Has.NoLesson)
        | If(record.IsPlaced, Has.PlacedBid)
        | If(record.Revision.EarlierBid is not null, Has.EarlierBid)
        | If(record.Revision.EarlierPrice is not null, Has.EarlierPrice)
        | If(record.Issued.Lease != 0, Has.Lease)
        | If(MoreOf(record) != Also.Nothing, Has.More)
        | If(record.Issued.Exchange != 0, Has.Exchange)
        | If(KeepsOffer(record), Has.OfferedBid);

    private static Has If(bool isSet, Has flag) => isSet ? flag : Has.Nothing;
}
