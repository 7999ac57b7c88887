using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>
/// Features as they are sent, sealed in tickets and logged: a count, then each one's two hashes and, for a number, the
/// number.
/// </summary>
internal static class FeatureCodec
{
    public static int SizeOf(ReadOnlySpan<Feature> features)
    {
        var size = sizeof(ushort);
        foreach (var feature in features)
            size += feature.IsNumeric ? 16 : 8;
        return size;
    }

    /// <summary>For a bid on its way to a silo. The bytes begin with their version.</summary>
    public static byte[] Encode(ReadOnlySpan<Feature> features)
    {
        var bytes = new byte[1 + SizeOf(features)];
        var writer = new ByteWriter(bytes);
        writer.Write(StoredFormat.Current);
        Write(ref writer, features);
        return bytes;
    }

    public static Feature[] Decode(ReadOnlySpan<byte> bytes)
    {
        var reader = new ByteReader(bytes);
        return reader.Read<byte>() == StoredFormat.Current
            ? Read(ref reader)
            : throw new InvalidDataException("The features come from another release of BidOrleans than this silo's.");
    }

    public static void Write(ref ByteWriter writer, ReadOnlySpan<Feature> features)
    {
        writer.Write((ushort)features.Length);
        foreach (var feature in features)
        {
            writer.Write(feature.Key);
            if (feature.IsNumeric)
                writer.Write(feature.Number);
        }
    }

    public static Feature[] Read(ref ByteReader reader)
    {
        var count = reader.Read<ushort>();
        if (count > Limits.MaxFeatures)
            throw new InvalidDataException($"A record has {count} features, more than {Limits.MaxFeatures}.");
        var features = new Feature[count];
        for (var i = 0; i < features.Length; i++)
        {
            var key = reader.Read<ulong>();
            features[i] = new((uint)(key >> 32), (uint)key, (uint)key == 0 ? reader.Read<double>() : 1);
        }

        return features;
    }
}
