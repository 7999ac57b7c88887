namespace BidOrleans.Learning.Auto;

/// <summary>What one fit of <c>auto</c> leaves for the next.</summary>
/// <param name="committee">It goes on learning whether or not it was served.</param>
/// <param name="heldOut">How many outcomes were kept back to judge it, and are still to be learned.</param>
/// <param name="doubt">Set while the market seems to have moved.</param>
/// <param name="forecasts">The latest, oldest first.</param>
/// <param name="fits">The count of fits, which seeds the next.</param>
internal sealed class AutoCheckpoint(Committee committee, int heldOut, Doubt? doubt, Forecast[] forecasts, long fits)
    : Checkpoint
{
    public Committee Committee => committee;

    public int HeldOut => heldOut;

    public Doubt? Doubt => doubt;

    public Forecast[] Forecasts => forecasts;

    public long Fits => fits;

    public static AutoCheckpoint Read(BinaryReader reader) =>
        new(
            Committee.Read(reader),
            reader.ReadInt32(),
            reader.ReadBoolean() ? new(Blend.Read(reader), reader.ReadInt32()) : null,
            reader.ReadArray<Forecast>(),
            reader.ReadInt64()
        );

    public override void Write(BinaryWriter writer)
    {
        committee.Write(writer);
        writer.Write(heldOut);
        writer.Write(doubt is not null);
        if (doubt is not null)
        {
            doubt.Before.Write(writer);
            writer.Write(doubt.Outcomes);
        }

        writer.WriteArray(forecasts);
        writer.Write(fits);
    }
}
