namespace BidOrleans.Learning.Pacing;

/// <summary>How many auctions come in each half hour of the local day. A half hour that has not been seen yet gets the mean.</summary>
internal sealed class TrafficCurve
{
    private const int Slots = 48;
    private const long SlotLength = LocalDays.Day / Slots;

    /// <summary>The weight of a new day's rate against those before it.</summary>
    private const double NewDayWeight = 0.4;

    /// <summary>A half hour is never expected to have less than this share of the mean.</summary>
    private const double LeastShare = 0.02;

    /// <summary>Traffic that is unlike the curve now is expected to fade back to it over about this long.</summary>
    private const double Persistence = 6 * SlotLength;

    /// <summary>Auctions a millisecond, or NaN.</summary>
    private double[] rates = [.. Enumerable.Repeat(double.NaN, Slots)];
    private Tallies tallies;

    public long SeenAt => tallies.SeenAt;

    public void Read(BinaryReader reader)
    {
        rates = reader.ReadArray<double>();
        tallies = reader.ReadValue<Tallies>();
        if (rates.Length != Slots)
            throw new InvalidDataException("The traffic curve has the wrong length.");
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(rates);
        writer.WriteValue(tallies);
    }

    /// <summary>The time since the last auctions says nothing of traffic, as when the campaign was paused.</summary>
    public void SkipTo(long now) => tallies.SeenAt = Math.Max(tallies.SeenAt, now);

    /// <summary>The next auctions are counted from this time, even if an earlier plan was to start later.</summary>
    public void StartAt(long start) => tallies.SeenAt = start;

    /// <summary>Takes the auctions since the last call. The present rate is taken over about <paramref name="window"/>.</summary>
    public void Observe(long now, long offset, double auctions, double window)
    {
        if (now - tallies.SeenAt > LocalDays.Day)
            SkipTo(now);
        var from = Math.Min(now, tallies.SeenAt);
        ObserveRecent(now - from, auctions, window);
        while (true)
        {
            var end = Math.Min(now, EndOfSlot(from, offset));
            MoveTo(SlotOf(from, offset));
            tallies.SlotTime += end - from;
            if (end == now)
                break;
            from = end;
        }

        tallies.SlotAuctions += auctions;
        SkipTo(now);
    }

    /// <summary>The auctions that the curve expects in a period. With no traffic seen, they are in proportion to its length.</summary>
    public double Usual(Period period, long offset)
    {
        var mean = Mean();
        var wholeDays = Math.Max(0, period.Length) / LocalDays.Day;
        var sum = 0.0;
        for (var slot = 0; slot < Slots && wholeDays > 0; slot++)
            sum += wholeDays * SlotLength * RateOf(slot, mean);
        for (var from = period.Start + (wholeDays * LocalDays.Day); from < period.End; from = EndOfSlot(from, offset))
            sum += (Math.Min(period.End, EndOfSlot(from, offset)) - from) * RateOf(SlotOf(from, offset), mean);
        return sum;
    }

    /// <summary>
    /// The auctions still to come in a period that begins now, given the present rate. That is taken over no less than
    /// <paramref name="leastTime"/>, so that the first burst does not pass for a flood.
    /// </summary>
    public double Forecast(Period rest, long offset, double leastTime)
    {
        var mean = Mean();
        var usualNow = RateOf(SlotOf(rest.Start, offset), mean);
        var present = tallies.RecentAuctions / Math.Max(tallies.RecentTime, leastTime);
        var sum = Usual(rest, offset);
        if (tallies.RecentTime < leastTime && Array.TrueForAll(rates, double.IsNaN))
            return present * rest.Length;

        // An excess is added and a shortfall is in proportion, so that neither is multiplied by the next half hour's rise.
        var near = rest.Within(new(rest.Start, rest.Start + (long)(4 * Persistence)));
        for (var from = near.Start; from < near.End; from = EndOfSlot(from, offset))
        {
            var end = Math.Min(near.End, EndOfSlot(from, offset));
            var scale = present < usualNow ? RateOf(SlotOf(from, offset), mean) / usualNow : 1;
            var fading = Math.Exp((rest.Start - ((from + end) / 2.0)) / Persistence);
            sum += (present - usualNow) * scale * fading * (end - from);
        }

        return sum;
    }

    private static int SlotOf(long time, long offset) => (int)((time + offset + LocalDays.Day) / SlotLength % Slots);

    private static long EndOfSlot(long time, long offset) =>
        time + SlotLength - ((time + offset + LocalDays.Day) % SlotLength);

    /// <summary>A sudden long silence is an outage, and the traffic after it is expected to be as it was before.</summary>
    private void ObserveRecent(long elapsed, double auctions, double window)
    {
        var isOutage = elapsed > window / 4 && elapsed > 10 * tallies.UsualGap && tallies.UsualGap > 0;
        if (elapsed > 0)
        {
            tallies.UsualGap =
                tallies.UsualGap == 0 ? elapsed : double.Lerp(tallies.UsualGap, Math.Min(elapsed, window), 0.1);
        }

        if (isOutage)
            return;
        var kept = Math.Exp(-elapsed / window);
        tallies.RecentAuctions = (tallies.RecentAuctions * kept) + auctions;
        tallies.RecentTime = (tallies.RecentTime * kept) + elapsed;
    }

    private void MoveTo(int slot)
    {
        if (slot == tallies.Slot)
            return;
        if (tallies.SlotTime >= SlotLength / 4)
        {
            var seen = tallies.SlotAuctions / tallies.SlotTime;
            ref var rate = ref rates[tallies.Slot % Slots];
            rate = double.IsNaN(rate) ? seen : double.Lerp(rate, seen, NewDayWeight);
        }

        tallies.Slot = (uint)slot;
        tallies.SlotAuctions = 0;
        tallies.SlotTime = 0;
    }

    private double Mean()
    {
        var auctions = tallies.SlotAuctions;
        var time = tallies.SlotTime;
        foreach (var rate in rates)
        {
            auctions += double.IsNaN(rate) ? 0 : rate * SlotLength;
            time += double.IsNaN(rate) ? 0 : SlotLength;
        }

        return Math.Max(auctions, 1) / Math.Max(time, 1);
    }

    private double RateOf(int slot, double mean) =>
        double.IsNaN(rates[slot]) ? mean : Math.Max(rates[slot], LeastShare * mean);

    /// <summary>Stored as it lies in memory.</summary>
    private struct Tallies
    {
        public long SeenAt;
        public double SlotAuctions;
        public double SlotTime;
        public double RecentAuctions;
        public double RecentTime;

        /// <summary>The usual time between two observations.</summary>
        public double UsualGap;
        public uint Slot;
    }
}
