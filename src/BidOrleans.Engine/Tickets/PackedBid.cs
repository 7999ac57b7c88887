namespace BidOrleans.Engine.Tickets;

/// <summary>
/// A bid in as few bytes as will do, since a ticket travels in URLs. Flags say which fields follow. A bit that is not
/// named here is free for a new field.
/// </summary>
internal static class PackedBid
{
    /// <summary>Two bits of the terms' flags, from here on, are the bid's <see cref="Arm"/>.</summary>
    private const int ArmShift = 8;

    // Likewise two for its route, and three for its band.
    private const int RouteShift = 4;
    private const int BandShift = 13;

    /// <summary>The top bit but one of the pick's byte says that a multiplier follows.</summary>
    private const int PacedFlag = 64;

    [Flags]
    private enum Parts : byte
    {
        None = 0,
        SpendPerPrice = 32,
        Terms = 64,
        Pick = 128,
    }

    [Flags]
    private enum Terms : ushort
    {
        None = 0,
        Tracked = 1,
        Sampled = 2,
        NoLesson = 8,
        Lease = 64,
        More = 2048,
        Exchange = 4096,
    }

    [Flags]
    private enum More : byte
    {
        None = 0,
        Probe = 1,
        BillWait = 2,
    }

    public static int SizeOf(in IssuedBid bid)
    {
        const int Always = 45;
        var ofPick = bid.Multiplier == Half.One ? 1 : 1 + sizeof(ushort);
        return Always
            + FeatureCodec.SizeOf(bid.Auction.Features.Span)
            + (bid.SpendPerPrice == 1 ? 0 : sizeof(double))
            + SizeOfTerms(bid)
            + (bid.Pick == Pick.None ? 0 : ofPick);
    }

    public static void Write(ref ByteWriter writer, in IssuedBid bid)
    {
        writer.Write(
            Parts.Terms | (bid.SpendPerPrice == 1 ? 0 : Parts.SpendPerPrice) | (bid.Pick == Pick.None ? 0 : Parts.Pick)
        );
        writer.Write(bid.BidId);
        writer.Write(bid.Time);
        writer.Write(bid.Auction.Value);
        writer.Write(bid.Auction.Floor);
        FeatureCodec.Write(ref writer, bid.Auction.Features.Span);
        writer.Write(bid.Price);
        writer.Write(bid.WinProbability);
        if (bid.SpendPerPrice != 1)
            writer.Write(bid.SpendPerPrice);
        WriteTerms(ref writer, bid);
        if (bid.Pick == Pick.None)
            return;

        writer.Write((byte)(bid.Pick.Code | (bid.Multiplier == Half.One ? 0 : PacedFlag)));
        if (bid.Multiplier != Half.One)
            writer.Write(bid.Multiplier);
    }

    public static IssuedBid Read(ref ByteReader reader)
    {
        var parts = reader.Read<Parts>();
        var bid = new IssuedBid(
            BidId: reader.Read<ulong>(),
            Time: reader.Read<long>(),
            Auction: new(reader.Read<double>(), reader.Read<double>(), FeatureCodec.Read(ref reader)),
            Price: reader.Read<double>(),
            WinProbability: reader.Read<float>(),
            SpendPerPrice: parts.HasFlag(Parts.SpendPerPrice) ? reader.Read<double>() : 1
        );
        if (parts.HasFlag(Parts.Terms))
            bid = ReadTerms(ref reader, bid);
        if (!parts.HasFlag(Parts.Pick))
            return bid;

        var pick = reader.Read<byte>();
        return bid with
        {
            Pick = new((byte)(pick & (PacedFlag - 1))),
            Multiplier = (pick & PacedFlag) != 0 ? reader.Read<Half>() : Half.One,
        };
    }

    /// <summary>The terms are a bid's deadlines, its lease, its arm and its exchange. A token has them too.</summary>
    public static int SizeOfTerms(in IssuedBid bid) =>
        sizeof(Terms)
        + (2 * sizeof(uint))
        + (bid.Lease.IsLease ? sizeof(uint) : 0)
        + (bid.Arm.Arm == Arm.None ? 0 : sizeof(ushort))
        + (bid.Exchange == 0 ? 0 : sizeof(byte))
        + (MoreOf(bid) == More.None ? 0 : sizeof(More))
        + (bid.Deadlines.BillWait == 0 ? 0 : sizeof(ushort));

    public static void WriteTerms(ref ByteWriter writer, in IssuedBid bid)
    {
        var more = MoreOf(bid);
        writer.Write(
            (bid.IsSilenceTracked ? Terms.Tracked : 0)
                | (bid.IsSampled ? Terms.Sampled : 0)
                | (bid.TeachesNothing ? Terms.NoLesson : 0)
                | (bid.Lease.IsLease ? Terms.Lease : 0)
                | (more == More.None ? 0 : Terms.More)
                | (bid.Exchange == 0 ? 0 : Terms.Exchange)
                | (Terms)(((int)bid.Arm.Arm << ArmShift) | ((int)bid.Route << RouteShift) | (bid.Band << BandShift))
        );
        writer.Write((uint)(bid.Deadlines.ExpiresAt - bid.Time));
        writer.Write((uint)Math.Max(0, bid.Deadlines.LossAt - bid.Time));
        if (bid.Lease.IsLease)
            writer.Write(bid.Lease.Packed);
        if (bid.Arm.Arm != Arm.None)
            writer.Write(bid.Arm.Detail);
        if (bid.Exchange != 0)
            writer.Write(bid.Exchange);
        if (more != More.None)
            writer.Write(more);
        if (bid.Deadlines.BillWait > 0)
            writer.Write(bid.Deadlines.BillWait);
    }

    public static IssuedBid ReadTerms(ref ByteReader reader, in IssuedBid bid)
    {
        var (terms, window, wait) = (reader.Read<Terms>(), reader.Read<uint>(), reader.Read<uint>());
        var lease = terms.HasFlag(Terms.Lease) ? AccountId.Unpack(reader.Read<uint>()) : default;
        var arm = (Arm)(((int)terms >> ArmShift) & 3) is not Arm.None and var which
            ? new ArmTag(which, reader.Read<ushort>())
            : default;
        var exchange = terms.HasFlag(Terms.Exchange) ? reader.Read<byte>() : default;
        var more = terms.HasFlag(Terms.More) ? reader.Read<More>() : More.None;
        return bid with
        {
            Deadlines = new(ExpiresAt: bid.Time + window, LossAt: wait == 0 ? 0 : bid.Time + wait)
            {
                BillWait = more.HasFlag(More.BillWait) ? reader.Read<ushort>() : default,
            },
            IsSilenceTracked = terms.HasFlag(Terms.Tracked),
            IsSampled = terms.HasFlag(Terms.Sampled),
            Band = (byte)((int)terms >> BandShift),
            Route = (NoticeRoute)(((int)terms >> RouteShift) & 3),
            TeachesNothing = terms.HasFlag(Terms.NoLesson),
            IsProbe = more.HasFlag(More.Probe),
            Lease = lease,
            Arm = arm,
            Exchange = exchange,
        };
    }

    private static More MoreOf(in IssuedBid bid) =>
        (bid.IsProbe ? More.Probe : 0) | (bid.Deadlines.BillWait > 0 ? More.BillWait : 0);
}
