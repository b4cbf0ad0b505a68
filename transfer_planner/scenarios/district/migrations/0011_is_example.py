from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("district", "0010_road_bus")]

    operations = [
        migrations.AddField(
            model_name="scenario",
            name="is_example",
            field=models.BooleanField(
                default=False, editable=False, help_text="It began as a built-in example, or a copy of one."
            ),
        ),
    ]
